//! `perigon-tiles`: the tile cache daemon, and the commands that look after its store.

fn main() -> std::process::ExitCode {
    perigon_tile_cache::command_line()
}
