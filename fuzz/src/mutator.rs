//! libFuzzer changes bytes, and so seldom spells a number at the end of its type. This swaps one
//! in for a number in the text, and otherwise leaves the work to libFuzzer.

use libfuzzer_sys::{fuzz_mutator, fuzzer_mutate};

const EXTREMES: &str = "0 -0 1 -1 0.5 90 180 -180 360 1e15 3e38 1e39 1e-46 1e200 1.7e308 -1.7e308 \
                        1e-200 1e-308 5e-324 nan inf 65536 2147483647 4294967295 4294967296 \
                        18446744073709551615";

fn with_extreme(input: &[u8], rng: &mut fastrand::Rng) -> Option<Vec<u8>> {
    let is_in_number = |byte: &u8| byte.is_ascii_digit() || b".-".contains(byte);
    let mut runs: Vec<_> = input.chunk_by(|a, b| is_in_number(a) == is_in_number(b)).collect();
    let numbers = runs.iter_mut().filter(|run| run.iter().any(u8::is_ascii_digit));
    let extreme = rng.choice(EXTREMES.split(' ').collect::<Vec<_>>())?;
    *rng.choice(numbers.collect::<Vec<_>>())? = extreme.as_bytes();
    Some(runs.concat())
}

fuzz_mutator!(|buffer: &mut [u8], length: usize, max_length: usize, seed: u32| {
    let mut rng = fastrand::Rng::with_seed(seed.into());
    match (rng.u8(..3) == 0).then(|| with_extreme(&buffer[..length], &mut rng)).flatten() {
        Some(changed) if changed.len() <= max_length => {
            buffer[..changed.len()].copy_from_slice(&changed);
            changed.len()
        }
        _ => fuzzer_mutate(buffer, length, max_length),
    }
});
