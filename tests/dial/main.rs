//! `perigon` with one more kind of exhibit, which exists only for the tests. It shows all that a new
//! kind takes: the files in `dial/`, and its line in the table.

mod dial;

use perigon_exhibits::{ExhibitKind, ExhibitTable};

fn main() {
    perigon::main(ExhibitTable::built_in().with(ExhibitKind::of::<dial::Dial>()));
}
