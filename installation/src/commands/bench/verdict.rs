//! Whether a rig keeps its frame rate, in words for an operator.

/// A rig that needs more of a frame's time than this has too little left for a busy moment.
const MAX_COMFORTABLE_LOAD: f64 = 0.8;

pub(super) struct Verdict {
    pub frame_rate: f64,
    /// What the slowest view takes in the most demanding moments of a flight.
    pub needed_ms: f64,
    pub is_software: bool,
    pub shares_an_adapter: bool,
}

impl Verdict {
    pub(super) fn holds(&self) -> bool {
        self.load() <= 1.0
    }

    pub(super) fn text(&self) -> String {
        let rate = self.frame_rate;
        let percent = 100.0 * self.load();
        if self.load() <= MAX_COMFORTABLE_LOAD {
            return format!(
                "This rig will hold {rate} Hz. It needs {percent:.0}% of the time that it has."
            );
        }
        let outcome = if self.holds() {
            format!(
                "This rig will just hold {rate} Hz. It needs {percent:.0}% of the time that it \
                 has, \
                 and may drop a frame now and then."
            )
        } else {
            format!(
                "This rig will not hold {rate} Hz. Expect about {:.1} frames a second.",
                1e3 / self.needed_ms
            )
        };
        let advice = if self.is_software {
            "It is drawing without a GPU. If there is one, install its Vulkan driver; `perigon \
             doctor` helps."
        } else if self.shares_an_adapter {
            "Several of the site's GPUs are one and the same here. Separate ones would share the \
             work."
        } else {
            "Faster GPUs would help, or fewer pixels on each."
        };
        format!("{outcome}\n{advice}")
    }

    fn load(&self) -> f64 {
        self.needed_ms * self.frame_rate / 1e3
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_words_follow_the_time_that_is_left() {
        let rig = |needed_ms| Verdict {
            frame_rate: 60.0,
            needed_ms,
            is_software: false,
            shares_an_adapter: true,
        };
        assert_eq!(
            rig(5.0).text(),
            "This rig will hold 60 Hz. It needs 30% of the time that it has."
        );
        assert!(rig(16.0).holds() && rig(16.0).text().contains("just hold 60 Hz. It needs 96%"));
        assert!(
            !rig(25.0).holds() && rig(25.0).text().contains("about 40.0 frames a second.\nSeveral")
        );
        assert!(Verdict { frame_rate: 30.0, ..rig(25.0) }.holds());
    }
}
