use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{Expression, Literal, Module, TypeInner};
use perigon_geometry::{LOD_BIAS, MAX_LEVEL, MIXED_PART, Projection, TILE_PX};

use super::data::{Anchor, SLOT_BITS};
use super::*;

fn parse(shader: Shader) -> Module {
    naga::front::wgsl::parse_str(shader.source)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(shader.source)))
}

#[test]
fn every_shader_is_valid_and_has_its_entry_points() {
    for shader in [PANORAMA, SPRITE, STROKE, STMAP, ENLARGE, FLOOR, FIRST_PASS, SECOND_PASS] {
        let module = parse(shader);
        if let Err(error) =
            Validator::new(ValidationFlags::all(), Capabilities::LINEAR_INTERPOLATION)
                .validate(&module)
        {
            panic!("{}", error.emit_to_string(shader.source));
        }
        for name in [shader.vertex, shader.fragment] {
            assert!(module.entry_points.iter().any(|entry| entry.name == name), "no {name}");
        }
    }
}

macro_rules! assert_same_layout {
    ($shader:expr, $name:ident { $($field:ident),+ }) => {{
        let module = parse($shader);
        let (_, twin) = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(stringify!($name))).unwrap();
        let TypeInner::Struct { members, span } = &twin.inner else { panic!("not a struct") };
        let offsets: Vec<_> = members.iter().map(|member| (member.name.as_deref().unwrap(), member.offset as usize)).collect();
        assert_eq!(offsets, [$((stringify!($field), std::mem::offset_of!($name, $field))),+]);
        assert_eq!(*span as usize, size_of::<$name>());
    }};
}

#[test]
fn structs_are_laid_out_as_in_wgsl() {
    assert_same_layout!(
        PANORAMA,
        Output { pixel, light_map_size, plain_light, knee, gain, offset, per_gamma }
    );
    assert_same_layout!(PANORAMA, Anchor { tile, fraction, edges, t });
    assert_same_layout!(
        PANORAMA,
        Mapping {
            centre,
            antipode,
            top_log2_radius,
            log2_span,
            left_turns,
            span,
            root,
            index_mask
        }
    );
}

#[test]
fn constants_are_the_same_as_in_wgsl() {
    let module = parse(PANORAMA);
    let value = |name: &str| {
        let (_, constant) =
            module.constants.iter().find(|(_, c)| c.name.as_deref() == Some(name)).expect(name);
        match module.global_expressions[constant.init] {
            Expression::Literal(Literal::F32(value)) => f64::from(value),
            Expression::Literal(Literal::I32(value)) => f64::from(value),
            Expression::Literal(Literal::U32(value)) => f64::from(value),
            ref other => panic!("{name} is {other:?}"),
        }
    };
    assert_eq!(value("MAX_LEVEL"), f64::from(MAX_LEVEL));
    assert_eq!(value("TILE_PX"), f64::from(TILE_PX));
    assert_eq!(value("GUTTER_PX"), f64::from(GUTTER_PX));
    assert_eq!(value("SLOT_BITS"), f64::from(SLOT_BITS));
    assert_eq!(value("MIN_ROOT") as f32, perigon_geometry::MIN_ROOT as f32);
    assert_eq!(value("MIXED_PART"), MIXED_PART);
    assert_eq!(value("LOD_BIAS"), LOD_BIAS);
    for projection in Projection::ALL {
        assert_eq!(
            value(&projection.name().to_uppercase()),
            Variant { projection, is_local: false, is_opened: false }.constants()[0].1
        );
    }
}
