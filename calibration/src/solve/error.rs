//! The reasons for which the solver refuses to give a calibration.

pub(super) const MIN_COVERAGE: f64 = 0.6;

/// Why there is no new calibration.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say it")]
pub enum SolveError {
    #[error(
        "the marks name only {0} points of the wall; at least 4 are needed, \
         not all at one height, and two of them in one camera"
    )]
    TooFewMarks(usize),
    #[error(
        "line {line} of the marks lies outside the {}x{} pixels of camera {camera}",
        size[0], size[1]
    )]
    MarkOutside { line: usize, camera: String, size: [usize; 2] },
    #[error(
        "the mark on line {line} is wrong: \
         camera {camera} sees it {error_px:.0} pixels of the wall from where the others put it"
    )]
    WrongMark { line: usize, camera: String, error_px: f64 },
    #[error(
        "the marks do not fit together; half are over {0:.0} pixels off. \
         Does u grow to the right, and v downwards?"
    )]
    WrongMarks(f64),
    #[error(
        "too little coverage: no camera that can be placed sees projector {0}. \
         Is it on, and is the exposure long enough?"
    )]
    Unseen(String),
    #[error(
        "too little coverage: the cameras see {percent:.0}% of projector {projector}'s part of \
         the wall, and must see {:.0}%",
        100.0 * MIN_COVERAGE
    )]
    TooLittleCoverage { projector: String, percent: f64 },
    #[error(
        "camera {camera} seems to have moved, or a projector has: \
         the cameras disagree by {error_px:.1} pixels of the wall. Take all the photos again"
    )]
    Moved { camera: String, error_px: f64 },
    #[error(
        "camera {0} was not there, or had another shape, when the whole room was last calibrated; \
         calibrate all projectors"
    )]
    NewCamera(String),
    #[error("the photos of camera {0} differ in size")]
    Resized(String),
}
