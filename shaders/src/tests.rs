use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{Expression, Literal, Module, TypeInner};
use perigon_geometry::{MAX_LEVEL, MIXED_PART, Projection, Quality, TILE_PX};

use crate::imagery::{FULL_WEIGHT, GUTTER_PX, LEVELS_UP_BITS, POOL_HEIGHT_PX, ROW_BITS, SLOT_BITS};
use crate::shader::{BACKDROP, ENLARGE, GLOBE, LINES, SPRITES, STMAP, Shader};
use crate::shader_layer::{MAX_PARAMETERS, shader_layer_source};
use crate::tone::Tone;
use crate::variant::{LightSource, Lighting, Variant};
use crate::view::{Anchor, Mapping};
use crate::warp::{MAX_PIXEL_SCALE, Output, WARP_MAP_STRIP_PX};

/// Parses and validates a module, and checks that it has both entry points.
fn parse(source: &str) -> Module {
    let module = naga::front::wgsl::parse_str(source)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    Validator::new(ValidationFlags::all(), Capabilities::LINEAR_INTERPOLATION)
        .validate(&module)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    for name in [Shader::VERTEX_ENTRY, Shader::FRAGMENT_ENTRY] {
        assert!(module.entry_points.iter().any(|entry| entry.name == name), "no {name}");
    }
    module
}

/// Whether a name in a linked module is `name`, behind the prefix that linking gave it.
fn is_linked(linked: &Option<String>, name: &str) -> bool {
    linked.as_ref().is_some_and(|linked| linked.ends_with(&format!("_{name}")))
}

#[test]
fn every_shader_is_valid_and_has_its_entry_points() {
    for shader in [GLOBE, LINES, SPRITES, BACKDROP, STMAP, ENLARGE] {
        parse(shader.source);
    }
}

#[cfg(feature = "bench")]
#[test]
fn the_benchmarks_shaders_are_valid() {
    use crate::bench::{COPY, FIRST_PASS, FLOOR, SECOND_PASS};
    for shader in [COPY, FLOOR, FIRST_PASS, SECOND_PASS] {
        parse(shader.source);
    }
}

#[test]
fn a_shader_layer_may_use_the_names_of_the_modules_around_it() {
    let module = parse(&shader_layer_source(
        "const PI = 3.0; struct Light { output: f32 } fn emit() -> f32 { return PI; }
         fn shade(point: LayerPoint) -> vec4f { return parameter(0u) * emit(); }",
    ));
    let (_, parameters) = (module.global_variables.iter())
        .find(|(_, variable)| is_linked(&variable.name, "parameters"))
        .unwrap();
    let bytes = module.types[parameters.ty].inner.size(module.to_ctx());
    assert_eq!(bytes as usize, size_of::<[[f32; 4]; MAX_PARAMETERS]>());
}

#[test]
fn pipeline_constants_have_the_names_that_linking_gives_them() {
    let module = parse(GLOBE.source);
    let variant = Variant {
        projection: Projection::ALL[0],
        is_local: false,
        is_opened: false,
        quality: Quality::Fine,
    };
    let lightings = [LightSource::Plain, LightSource::WarpMap]
        .map(|source| Lighting { source, is_toned: true });
    for (name, _) in lightings.into_iter().flat_map(Lighting::constants).chain(variant.constants())
    {
        assert!(
            module.overrides.iter().any(|(_, own)| own.name.as_deref() == Some(name)),
            "{name}"
        );
    }
}

macro_rules! assert_same_layout {
    ($shader:expr, $name:ident { $($field:ident),+ }) => {{
        let module = parse($shader.source);
        let (_, twin) = module.types.iter().find(|(_, ty)| is_linked(&ty.name, stringify!($name))).unwrap();
        let TypeInner::Struct { members, span } = &twin.inner else { panic!("not a struct") };
        let offsets: Vec<_> = members.iter().map(|member| (member.name.as_deref().unwrap(), member.offset as usize)).collect();
        assert_eq!(offsets, [$((stringify!($field), std::mem::offset_of!($name, $field))),+]);
        assert_eq!(*span as usize, size_of::<$name>());
    }};
}

#[test]
fn structs_are_laid_out_as_in_wgsl() {
    assert_same_layout!(GLOBE, Output { pixel, size_px, light_map_size, plain_light, tone });
    assert_same_layout!(GLOBE, Tone { gain_and_knee, low_terms, high_terms_and_slope });
    assert_same_layout!(GLOBE, Anchor { tile, fraction, edges, t });
    assert_same_layout!(
        GLOBE,
        Mapping {
            centre,
            antipode,
            top_log2_radius,
            log2_span,
            left_turns,
            span,
            root,
            page_table_mask
        }
    );
}

#[test]
fn constants_are_the_same_as_in_wgsl() {
    let module = parse(GLOBE.source);
    let value = |name: &str| {
        let (_, constant) =
            module.constants.iter().find(|(_, c)| is_linked(&c.name, name)).expect(name);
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
    assert_eq!(value("STRIP_PX"), f64::from(WARP_MAP_STRIP_PX));
    assert_eq!(value("SLOT_BITS"), f64::from(SLOT_BITS));
    assert_eq!(value("ROW_BITS"), f64::from(ROW_BITS));
    assert_eq!(value("POOL_HEIGHT_PX"), f64::from(POOL_HEIGHT_PX));
    assert_eq!(value("LEVELS_UP_BITS"), f64::from(LEVELS_UP_BITS));
    assert_eq!(value("FULL_WEIGHT"), f64::from(FULL_WEIGHT));
    assert_eq!(value("MIN_ROOT") as f32, perigon_geometry::MIN_ROOT as f32);
    assert_eq!(value("MIXED_PART"), MIXED_PART);
    assert_eq!(value("FAST_LOD_BIAS"), Quality::Fast.lod_bias());
    assert_eq!(value("FINE_LOD_BIAS"), Quality::Fine.lod_bias());
    assert_eq!(value("MAX_ANISOTROPY"), Quality::Fine.max_anisotropy());
    assert_eq!(value("MAX_PIXEL_SCALE"), MAX_PIXEL_SCALE);
    for projection in Projection::ALL {
        assert_eq!(
            value(&projection.name().to_uppercase()),
            Variant { projection, is_local: false, is_opened: false, quality: Quality::Fast }
                .constants()
                .next()
                .unwrap()
                .1
        );
    }
}
