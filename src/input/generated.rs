//! Inputs that are made from others as they are read, such as shuffles.

use std::io::{self, Read};

use super::origin::Input;
use crate::error::{Error, Result};

/// Makes FASTA, piece by piece.
pub trait Generator: Send {
    /// Appends a bounded amount, perhaps nothing. Returns whether more may come.
    fn generate(&mut self, fasta: &mut Fasta) -> Result<bool>;
}

#[derive(Default)]
pub struct Fasta {
    text: Vec<u8>,
    is_in_line: bool,
}

impl Fasta {
    pub fn open_record(&mut self, name: &str) {
        if std::mem::take(&mut self.is_in_line) {
            self.text.push(b'\n');
        }
        self.text.push(b'>');
        self.text.extend_from_slice(name.as_bytes());
        self.text.push(b'\n');
    }

    #[inline]
    pub fn push_letters(&mut self, letters: &[u8]) {
        let start = self.text.len();
        self.text.extend_from_slice(letters);
        if let Some(first) = self.text.get_mut(start).filter(|_| !self.is_in_line) {
            // Punctuation matches nothing, but these would open a header or a comment.
            if matches!(first, b'>' | b'@' | b'#' | b';') {
                *first = b'*';
            }
            self.is_in_line = true;
        }
    }
}

enum State<F, G> {
    Unstarted(F),
    Running(G),
    Over(Option<Error>),
}

struct Generated<F, G> {
    state: State<F, G>,
    fasta: Fasta,
    taken: usize,
}

impl<F: FnOnce() -> Result<G>, G: Generator> Read for Generated<F, G> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.taken == self.fasta.text.len() {
            self.fasta.text.clear();
            self.taken = 0;
            self.state = match std::mem::replace(&mut self.state, State::Over(None)) {
                State::Unstarted(start) => {
                    start().map_or_else(|error| State::Over(Some(error)), State::Running)
                }
                State::Running(mut generator) => match generator.generate(&mut self.fasta) {
                    Ok(true) => State::Running(generator),
                    over => State::Over(over.err()),
                },
                State::Over(error) => {
                    return error.map_or(Ok(0), |error| Err(io::Error::other(error)));
                }
            };
        }
        let count = (&self.fasta.text[self.taken..]).read(buffer)?;
        self.taken += count;
        Ok(count)
    }
}

impl<'a> Input<'a> {
    /// What a generator makes of this input, under the same name. `start` is called at its turn.
    pub(crate) fn generating<G: Generator + 'a>(
        self,
        start: impl FnOnce(Self) -> Result<G> + Send + 'a,
    ) -> Self {
        let name = self.name.clone();
        let stop = self.stop.clone();
        let state = State::Unstarted(move || start(self));
        Self { stop, ..Self::reader(&name, Generated { state, fasta: Fasta::default(), taken: 0 }) }
    }
}
