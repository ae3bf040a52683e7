//! The built-in exhibits, read from lists and driven through the show.
#![expect(clippy::disallowed_methods, reason = "the tests write the lists that they read")]

use std::sync::Arc;

use perigon_config::{HotspotList, Joined, Photo, Site, Webcam};
use perigon_content::Style;
use perigon_frame::{Layer, Sprite, Timing};
use perigon_geometry::{LatLon, WallPoint};
use perigon_overlay::Canvas;
use perigon_overlay::raster::RasterWorker;
use perigon_show::{
    Button, ButtonAction, ButtonOwner, Collection, Event, Mode, PointerId, Rules, Show,
};

use crate::open_exhibits::OpenExhibits;
use crate::table::ExhibitTable;
use crate::view::ViewContext;

fn read(csv: &str) -> HotspotList {
    let folder = tempfile::tempdir().unwrap();
    image::RgbImage::new(8, 4).save(folder.path().join("a.png")).unwrap();
    std::fs::write(folder.path().join("a.csv"), csv).unwrap();
    HotspotList::read(&folder.path().join("a.csv"), None, &ExhibitTable::built_in().kinds())
}

/// A show, and the views of what it opens.
struct Wall {
    show: Show,
    exhibits: OpenExhibits,
}

impl Wall {
    fn with_menu_open(csv: &str) -> Self {
        let site = Site::default();
        let home = site.panorama(site.wall.pixels);
        let context = ViewContext {
            worker: RasterWorker::new(&[], Timing::Blocking),
            canvas: Canvas { wall_px: [2048, 232], span: home.span },
            style: Style::of(&site).unwrap(),
            wall: site.wall,
            webcams: Default::default(),
        };
        let table = ExhibitTable::built_in();
        let show = Show::new(Rules { home, visit: site.visit }, table.factory());
        let mut wall = Self { show, exhibits: OpenExhibits::new(table, context) };
        wall.save(csv);
        wall.show.apply(Event::Button(Button::Map, ButtonAction::Click, ButtonOwner::Unknown));
        wall
    }

    fn save(&mut self, csv: &str) {
        let (Joined { content, .. }, _) = Joined::of([&read(csv)]);
        self.show.apply(Event::Content(Collection::new(content, 1.0, true)));
    }

    fn sprites(&mut self) -> Vec<Sprite> {
        let layers = self.exhibits.layers(&self.show.scene()).layers;
        layers.iter().flat_map(Layer::sprites).cloned().collect()
    }

    fn point_at(&mut self, Sprite { corners: [min, max], .. }: &Sprite) {
        let middle = WallPoint::new(min.u.midpoint(max.u), min.v.midpoint(max.v));
        self.show.apply(Event::Point(PointerId::Mouse, middle));
    }
}

#[test]
fn a_list_that_is_saved_under_an_open_menu_changes_its_buttons_and_their_clicks_together() {
    const BEFORE: &str = "name,tour\nOslo,North\n";
    const AFTER: &str = "name,tour\nRome,South\nLima,West\nOslo,North\n";
    let appearance = |sprites: &[Sprite]| {
        sprites
            .iter()
            .map(|sprite| (sprite.corners, sprite.picture.pixels().to_vec()))
            .collect::<Vec<_>>()
    };
    let expected = appearance(&Wall::with_menu_open(AFTER).sprites());
    for (index, tour) in ["South", "West", "North"].into_iter().enumerate() {
        let mut wall = Wall::with_menu_open(BEFORE);
        assert_eq!(wall.sprites().len(), expected.len() - 2);
        wall.save(AFTER);
        let sprites = wall.sprites();
        assert!(appearance(&sprites) == expected);
        wall.point_at(&sprites[sprites.len() - 3 + index]);
        wall.show.apply(Event::Grab);
        assert_eq!(wall.show.scene().tour.unwrap().tour.name, tour);
    }
}

#[test]
fn a_destination_lights_up_under_a_pointer_and_a_click_flies_there() {
    let mut wall = Wall::with_menu_open("name\nOslo\n");
    // The dimming, the map and the ring come first, and then the first destination's marker.
    let marker = wall.sprites().remove(3);
    wall.point_at(&marker);
    let lit = wall.sprites().remove(3);
    assert!(
        !Arc::ptr_eq(&marker.picture, &lit.picture) && lit.picture.size() > marker.picture.size()
    );
    wall.show.apply(Event::Grab);
    assert_eq!(wall.show.take_chosen(), ["New York"]);
    assert_eq!(wall.show.views_ahead()[2].view.centre, LatLon::new(40.779, -73.963));
}

#[test]
fn a_click_beside_the_map_or_the_map_button_closes_the_menu() {
    let map = Event::Button(Button::Map, ButtonAction::Press, ButtonOwner::Unknown);
    for event in [Event::Grab, map] {
        let mut wall = Wall::with_menu_open("name\nOslo\n");
        wall.show.apply(Event::Point(PointerId::Mouse, WallPoint::new(0.01, 0.5)));
        assert_eq!(wall.show.scene().mode, Mode::Menu);
        wall.show.apply(event);
        assert_eq!(wall.show.scene().mode, Mode::Explore);
        assert!(wall.show.views_ahead().is_empty());
    }
}

#[test]
fn each_kind_reads_its_own_fields() {
    let list = read(
        "name,kind,source,heading,fov,refresh,login,passwort\n\
         Oslo,,See the atlas\nRome,,a.png\nLima,pano,a.png,10°30',120\n\
         Bern,cam,rtsp://127.0.0.1/?pwd=hunter2,,,2s,me,hunter2\nKiev,webcam,http://127.0.0.1/\n",
    );
    assert!(list.mistakes().is_empty(), "{:?}", list.mistakes());
    let [noted, pictured, panorama, secret, plain] = list.hotspots() else { panic!("{list:?}") };
    assert_eq!((noted.hotspot.kind.name(), &noted.fields[..]), ("place", &[][..]));
    assert_eq!(pictured.fields, [("source", "a.png".to_owned())]);
    let photo: Photo = panorama.hotspot.kind.settings().unwrap();
    assert_eq!((photo.heading_deg(), photo.width_deg()), (10.5, 120.0));
    let [camera, default] =
        [secret, plain].map(|listed| listed.hotspot.kind.settings::<Webcam>().unwrap());
    assert_eq!(
        (camera.login().unwrap(), camera.refresh_s),
        (["me", "hunter2"].map(String::from), 2.0)
    );
    assert_eq!(default.refresh_s, 5.0);
    let stored = serde_json::to_string(&secret.hotspot).unwrap();
    assert!(stored.ends_with(r#""offer":{"Webcam":{"refresh_s":2.0}}}"#), "{stored}");
    assert!(!format!("{secret:?}").contains("hunter2"));
}

#[test]
fn a_field_out_of_range_or_a_wrong_address_is_a_mistake_with_its_cause() {
    for (row, cause) in [
        ("panorama,a.png,400", "`width_deg`"),
        ("webcam,ftp://me:hunter2@127.0.0.1/,", "begin it with http://"),
    ] {
        let list = read(&format!("name,kind,source,fov\nOslo,{row}\n"));
        let [mistake] = list.mistakes() else { panic!("{list:?}") };
        assert!(
            mistake.to_string().contains(cause) && !mistake.to_string().contains("hunter2"),
            "{mistake}"
        );
    }
}
