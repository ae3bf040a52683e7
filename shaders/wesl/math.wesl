// Trigonometry in turns, as minimax polynomials, and a few operations on bits.
//
// Vulkan promises sin and cos only to 2^-11, which is 0.6 pixels of an 8192-pixel wall, and atan2
// to 4096 ULP. The functions here are good to a hundredth of a pixel on every GPU. The terms are
// summed in pairs (Estrin's scheme), because on a CPU the longest chain of dependent steps limits
// the speed.

const PI = 3.14159265358979;
const TAU = 6.28318530717959;
// A step of one in log2 ρ is as long on the wall as this part of a turn.
const TURNS_PER_LOG2 = 0.693147180559945 / TAU;

// The cosine and sine of an angle. Absolute error below 2e-6.
fn direction(turns: f32) -> vec2f {
    let x = turns - round(turns);
    let x2 = x * x;
    let x4 = x2 * x2;
    let low = vec2f(0.999999222, 6.28318457) + x2 * vec2f(-19.7389825, -41.3415243);
    let middle = vec2f(64.9287258, 81.5981087) + x2 * vec2f(-85.2723861, -76.5957074);
    let high = vec2f(58.7939814, 41.2626534) + x2 * vec2f(-21.076679, -12.3492712);
    return (low + x4 * middle + (x4 * x4) * high) * vec2f(1.0, x);
}

// The argument of a complex number, in turns. Relative error below 5e-6, however small it is.
fn argument(z: vec2f) -> f32 {
    let size = abs(z);
    let is_steep = size.y > size.x;
    let x = select(size.y, size.x, is_steep) / (select(size.x, size.y, is_steep) + 1e-30);
    let x2 = x * x;
    let x4 = x2 * x2;
    let pairs = vec3f(0.159154247, 0.0311363873, 0.00914763881) - x2 * vec3f(0.0529977323, 0.0192956753, 0.00214541146);
    let in_octant = x * (pairs.x + x4 * pairs.y + (x4 * x4) * pairs.z);
    let in_quadrant = select(in_octant, 0.25 - in_octant, is_steep);
    let in_half = select(in_quadrant, 0.5 - in_quadrant, z.x < 0.0);
    return select(in_half, -in_half, z.y < 0.0);
}

// ln(a / b) in turns, halved, given the difference a − b without cancellation. Whole powers of two
// are read off the floats' bits, and the series of atanh does the rest. Unlike the GPU's own
// logarithm, this keeps its relative precision near a = b.
fn half_log_ratio(a: f32, b: f32, difference: f32) -> f32 {
    let exponent_bits = (bitcast<i32>(a) - bitcast<i32>(b) + 0x400000) & -0x800000;
    let b_near_a = bitcast<f32>(bitcast<i32>(b) + exponent_bits);
    let z = select(a - b_near_a, difference, exponent_bits == 0) / (a + b_near_a);
    let z2 = z * z;
    let series = z * (1.0 / TAU + z2 * (0.33322 / TAU)) + (z * z2) * (z2 * (0.2087 / TAU));
    return series + f32(exponent_bits) * (0.5 * TURNS_PER_LOG2 / 0x800000);
}

// 2^exponent, exactly.
fn power_of_two(exponent: i32) -> f32 {
    return bitcast<f32>((exponent + 127) << 23u);
}

// Unpacks two numbers from 0 to 1, of 16 bits each.
fn unpack_pair(bits: u32) -> vec2f {
    return vec2f(vec2i(vec2u(bits & 0xffffu, bits >> 16u))) * (1.0 / 65535.0);
}

// The product of two complex numbers.
fn product(a: vec2f, b: vec2f) -> vec2f {
    return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

// The light that sRGB encodes as this signal, to within 0.06 of its 255 steps.
fn linear_from_srgb(signal: vec3f) -> vec3f {
    let squared = signal * signal;
    let curve = (0.0010466254 + signal * 0.028390116) + squared * (0.56049468 + signal * 0.52619786 - squared * 0.11656492);
    return select(curve, signal * (1.0 / 12.92), signal < vec3f(0.04045));
}
