//! Any georeferenced picture to an MBTiles file, through GDAL's programs.

use std::f64::consts::TAU;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, anyhow, ensure};
use perigon_geometry::{EARTH_RADIUS_M, MAX_LEVEL, TILE_PX};
use serde_json::Value;

const WORLD_M: f64 = TAU * EARTH_RADIUS_M;

/// Writes `tiles.mbtiles`, and some drafts, into the folder `work`.
pub(super) fn cut_into_tiles(picture: &Path, work: &Path) -> Result<()> {
    // An absolute path can be taken neither for an option nor for one of GDAL's network names.
    let picture =
        picture.canonicalize().with_context(|| format!("cannot read {}", picture.display()))?;
    let run = |program: &str, words: &str, files: &[&Path]| {
        let output = Command::new(program)
            .args(words.split_whitespace())
            .args(files)
            .current_dir(work)
            .stdin(Stdio::null())
            .output();
        let output = output.map_err(|error| {
            anyhow!("cannot run {program} ({error}); on Debian, `apt install gdal-bin` brings it")
        })?;
        ensure!(
            output.status.success(),
            "{program} failed: {}",
            String::from_utf8_lossy(&output.stderr).trim()
        );
        Ok(output.stdout)
    };
    let describe = |file: &Path| {
        anyhow::Ok(serde_json::from_slice::<Value>(&run("gdalinfo", "-json", &[file])?)?)
    };

    let about = describe(&picture)?;
    let is_placed = about["coordinateSystem"]["wkt"].as_str().is_some_and(|wkt| !wkt.is_empty())
        || about["gcps"].is_object();
    ensure!(
        is_placed,
        "{} does not say where on Earth it is; assign its reference system with `gdal_translate -a_srs`",
        picture.display()
    );
    run("gdal_translate", &format!("-of VRT {}", to_rgb(&about)), &[&picture, "rgb.vrt".as_ref()])?;

    // GDAL's own choice of resolution is rounded to a level, and its extent to that level's texels.
    run("gdalwarp", "-of VRT -t_srs EPSG:3857 rgb.vrt trial.vrt", &[])?;
    let trial = describe("trial.vrt".as_ref())?;
    let number =
        |path: &str| trial.pointer(path).and_then(Value::as_f64).context("gdalinfo gave no extent");
    // GDAL rounds the size to whole pixels, which may cut part of one off the east and the south.
    let trial_pixel_m = number("/geoTransform/1")?;
    let corner = |name: &str, axis: u8, outwards_px: f64| {
        number(&format!("/cornerCoordinates/{name}/{axis}"))
            .map(|m| (m + outwards_px * trial_pixel_m).clamp(-WORLD_M / 2.0, WORLD_M / 2.0))
    };
    let (first, last) = (
        [corner("lowerLeft", 0, 0.0)?, corner("lowerLeft", 1, -1.0)?],
        [corner("upperRight", 0, 1.0)?, corner("upperRight", 1, 0.0)?],
    );
    // A picture that reaches a pole is endless in Mercator, and GDAL's choice then far too coarse.
    let longest_px = [0, 1]
        .map(|axis| about["size"][axis].as_f64().unwrap_or(1.0))
        .into_iter()
        .fold(1.0, f64::max);
    let pixel_m = trial_pixel_m.min((last[0] - first[0]).max(last[1] - first[1]) / longest_px);
    let level =
        ((WORLD_M / f64::from(TILE_PX) / pixel_m).log2() - 0.2).ceil().clamp(0.0, MAX_LEVEL.into());
    let texel_m = WORLD_M / f64::from(TILE_PX) / level.exp2();
    let [west, south] = first.map(|m| (m / texel_m).floor() * texel_m);
    let [east, north] = last.map(|m| (m / texel_m).ceil() * texel_m);
    let grid =
        format!("-t_srs EPSG:3857 -tr {texel_m} {texel_m} -te {west} {south} {east} {north}");
    run("gdalwarp", &format!("-of VRT {grid} -r cubic rgb.vrt warped.vrt"), &[])?;
    run(
        "gdal_translate",
        "-q -of MBTILES -co TILE_FORMAT=PNG -co ZLEVEL=1 warped.vrt tiles.mbtiles",
        &[],
    )?;

    // Coarser levels, until the whole picture is a few texels wide.
    let coarser = ((east - west).min(north - south) / texel_m / 4.0).log2().min(level) as u32;
    let factors: String = (1..=coarser).map(|step| format!(" {}", 1u32 << step)).collect();
    if coarser > 0 {
        run("gdaladdo", &format!("-q -r average tiles.mbtiles{factors}"), &[])?;
    }
    Ok(())
}

/// The options that give 8-bit red, green and blue, and the picture's mask as alpha. A fourth band
/// that is not declared to be alpha is infrared, and is left out.
fn to_rgb(about: &Value) -> String {
    let bands = about["bands"].as_array().map_or(&[][..], Vec::as_slice);
    let band_of = |colour: &str| {
        bands.iter().position(|band| band["colorInterpretation"] == colour).map(|index| index + 1)
    };
    if band_of("Palette").is_some() {
        return "-expand rgba".to_owned();
    }
    let in_order = if bands.len() >= 3 { [1, 2, 3] } else { [1; 3] };
    let [r, g, b] = band_of("Red")
        .zip(band_of("Green"))
        .zip(band_of("Blue"))
        .map_or(in_order, |((r, g), b)| [r, g, b]);
    let stretch = if bands.first().is_some_and(|band| band["type"] == "Byte") {
        ""
    } else {
        "-ot Byte -scale_1 -scale_2 -scale_3"
    };
    format!(
        "-b {r} -b {g} -b {b} -b mask -a_nodata none -colorinterp red,green,blue,alpha {stretch}"
    )
}
