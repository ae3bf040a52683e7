// Joins the mapping to the imagery.

import package::globe_pixel::GlobePixel;
import package::imagery::sample_imagery;
import package::mapping::ground_at;

// The colour of a pixel of the globe, in linear light. The sky is black.
fn globe_colour(pixel: GlobePixel) -> vec3f {
    let ground = ground_at(pixel);
    return sample_imagery(ground.position, ground.footprint, pixel.page_table_mask) * ground.coverage;
}
