// The two qualities of imagery. quality.rs in the geometry crate explains the numbers.

// Set for bicubic, anisotropic filtering from finer levels.
override is_fine: bool = false;

// A texel should be 2^bias times as large as the side of a pixel that chooses the level.
const FAST_LOD_BIAS = 0.5625f;
const FINE_LOD_BIAS = -0.125f;
// The most probes along the longer side of a footprint.
const MAX_ANISOTROPY = 4f;
