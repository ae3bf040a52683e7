//! Panoramic photos, beside ffmpeg's reprojection, and tags as ExifTool writes them.

use std::f64::consts::TAU;

use image::imageops::crop_imm;
use image::{ImageFormat, Rgb, RgbImage};

use crate::support::*;

fn opened(scratch: &Scratch, row: &str, flags: &str) -> RgbImage {
    render(&format!(
        "--hotspots {} --open A {flags}",
        scratch.write("list.csv", format!("name,kind,source,lat,lon,heading\nA,panorama,{row}\n"))
    ))
}

#[test]
#[cfg_attr(not(has_reference), ignore = "needs the reference data")]
fn the_reference_photos_open_as_ffmpeg_projects_them() {
    let scratch = Scratch::new();
    let tagged = reference("photos/mapillary_adobe_coords_metadata_only.jpg");
    let found = perigon(&format!("check --json --hotspots {}", reference("photos"))).json();
    let hotspot = &found["hotspots"][0];
    assert!(
        (hotspot["lat"].as_f64().unwrap() + 0.070_267).abs() < 1e-6
            && (hotspot["lon"].as_f64().unwrap() - 34.381_935).abs() < 1e-6
    );
    assert_eq!(
        (found["details"][0]["heading_deg"].as_f64(), found["warnings"].as_array().unwrap().len()),
        (Some(176.3), 2)
    );

    for (photo, heading_deg) in [
        (reference("photos/pannellum_examplepano.jpg"), 0.0),
        (reference("photos/spruit_sunrise_4k.jpg"), 0.0),
        (tagged, 176.3),
    ] {
        let ours = opened(&scratch, &format!("{photo},1,1,"), "--size 1024x200");
        let v_fov = 2.0 * (TAU * 100.0 / 1024.0).atan().to_degrees();
        let filter = format!(
            "format=rgb24,scale=4096:2048,v360=e:cylindrical:w=4096:h=800:h_fov=360:v_fov={v_fov}:yaw={},scale=1024:200",
            -heading_deg
        );
        tool(&format!(
            "ffmpeg -v error -y -i {photo} -frames:v 1 -vf {filter} {}",
            scratch.path("ffmpeg.png")
        ))
        .succeeds();
        // Below this stands the photo's name.
        let [ours, theirs] = [ours, image::open(scratch.path("ffmpeg.png")).unwrap().into_rgb8()]
            .map(|picture| crop_imm(&picture, 0, 0, 1024, 140).to_image());
        let mean = difference(&ours, &theirs).0;
        let mirrored = difference(&image::imageops::flip_horizontal(&ours), &theirs).0;
        println!("{photo}: mean difference {mean:.2} of 255, and {mirrored:.2} when mirrored");
        assert_alike("photo", &ours, &theirs, (2.5, 255));
        // The tagged one is plain.
        assert!(mirrored > 3.0 * mean || heading_deg != 0.0);
    }
}

#[test]
fn a_photo_wider_than_any_texture_has_its_north_at_north() {
    let scratch = Scratch::new();
    let photo = RgbImage::from_fn(20_000, 600, |x, y| {
        Rgb([(x * 256 / 20_000) as u8, if y < 300 { 255 } else { 0 }, 99])
    });
    scratch.write("wide.png", encode(photo, ImageFormat::Png));
    let wall = opened(&scratch, "wide.png,1,1,90", "--size 3600x200 --heading 30");
    // Its middle is east, which is 60° right of the wall's. Its height is 0.19 radians, or 108 rows.
    assert!(
        (0..3600)
            .filter(|x| !(590..610).contains(x))
            .all(|x| wall[(x, 80)].0[0].abs_diff(((x + 3000) % 3600 * 256 / 3600) as u8) <= 1)
    );
    assert_eq!(
        [44, 48, 98, 101].map(|y| wall[(2400, y)].0),
        [[0; 3], [128, 255, 99], [128, 255, 99], [128, 0, 99]]
    );
}

#[test]
fn position_heading_crop_and_orientation_come_from_the_tags() {
    let scratch = Scratch::new();
    let upright = RgbImage::from_fn(450, 200, |x, y| {
        Rgb([if x < 225 { 250 } else { 0 }, if y < 150 { 250 } else { 0 }, 250])
    });
    let photo = scratch
        .write("photos/A.JPG", encode(image::imageops::rotate270(&upright), ImageFormat::Jpeg));
    // A quarter of the ring, from the full panorama's middle to its right, at half the size it had.
    let tags = "-Orientation#=6 -GPSLatitude=33.857 -GPSLatitudeRef=S -GPSLongitude=70.65 -GPSLongitudeRef=W -PoseHeadingDegrees=90 \
        -ProjectionType=equirectangular -FullPanoWidthPixels=3600 -FullPanoHeightPixels=1800 -CroppedAreaImageWidthPixels=900 \
        -CroppedAreaImageHeightPixels=400 -CroppedAreaLeftPixels=1800 -CroppedAreaTopPixels=600";
    tool(&format!("exiftool -q -overwrite_original {tags} {photo}")).succeeds();
    let found = perigon(&format!("check --json --hotspots {}", scratch.path("photos"))).json();
    let number = |key: &str| {
        found["hotspots"][0][key].as_f64().or(found["details"][0][key].as_f64()).unwrap()
    };
    assert_eq!(
        ["lat", "lon", "heading_deg", "width_deg"].map(|key| (number(key) * 1e6).round() / 1e6),
        [-33.857, -70.65, 135.0, 90.0]
    );
    let wall = render(&format!("--hotspots {} --open A --size 1440x200", scratch.path("photos")));
    let is_lit = |x, y| wall[(x, y)].0.map(|value| value > 128);
    assert_eq!(
        [
            is_lit(1070, 95),
            is_lit(1090, 95),
            is_lit(1430, 95),
            is_lit(1090, 105),
            is_lit(1090, 145)
        ],
        [[false; 3], [true; 3], [false, true, true], [true, false, true], [false; 3]]
    );
}
