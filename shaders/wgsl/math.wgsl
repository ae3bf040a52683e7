// Trigonometry in turns, as minimax polynomials.
//
// Vulkan promises sin and cos only to 2^-11, which is 0.6 pixels of an 8192-pixel wall, and atan2
// to 4096 ULP. These are good to a hundredth of a pixel on every GPU.

const PI = 3.14159265358979;
const TAU = 6.28318530717959;

// The cosine and sine of an angle. Absolute error below 2e-6.
fn direction(turns: f32) -> vec2f {
    let x = turns - round(turns);
    let x2 = x * x;
    var sum = vec2f(-21.076679, -12.3492712);
    sum = sum * x2 + vec2f(58.7939814, 41.2626534);
    sum = sum * x2 + vec2f(-85.2723861, -76.5957074);
    sum = sum * x2 + vec2f(64.9287258, 81.5981087);
    sum = sum * x2 + vec2f(-19.7389825, -41.3415243);
    sum = sum * x2 + vec2f(0.999999222, 6.28318457);
    return vec2f(sum.x, sum.y * x);
}

// The argument of a complex number, in turns. Relative error below 5e-6, however small it is.
fn argument(z: vec2f) -> f32 {
    let size = abs(z);
    let x = min(size.x, size.y) / max(max(size.x, size.y), 1e-30);
    let x2 = x * x;
    var sum = -0.00214541146;
    sum = sum * x2 + 0.00914763881;
    sum = sum * x2 - 0.0192956753;
    sum = sum * x2 + 0.0311363873;
    sum = sum * x2 - 0.0529977323;
    sum = sum * x2 + 0.159154247;
    let in_quadrant = select(sum * x, 0.25 - sum * x, size.y > size.x);
    let in_half = select(in_quadrant, 0.5 - in_quadrant, z.x < 0.0);
    return select(in_half, -in_half, z.y < 0.0);
}

// ln(a / b) / 2, given the difference a − b without cancellation. The GPU's logarithm has an
// absolute error, so near a = b the series of atanh takes over.
fn half_log_ratio(a: f32, b: f32, difference: f32) -> f32 {
    let z = difference / (a + b);
    let z2 = z * z;
    let series = z * (1.0 + z2 * (1.0 / 3.0 + z2 / 5.0));
    return select(0.5 * log(a / b), series, z2 < 0.01);
}

// 2^exponent, exactly.
fn power_of_two(exponent: i32) -> f32 {
    return bitcast<f32>((exponent + 127) << 23u);
}
