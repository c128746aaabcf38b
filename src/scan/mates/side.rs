//! One file of mates: scanned on threads of its own, and taken from read by read.

use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};
use std::thread::{self, Scope};

use super::PairCollector;
use super::batch::{Batch, Mate, MateSink, Wanted};
use crate::error::{Error, Result};
use crate::input::Input;
use crate::scan::{Collector, Scan, Site};

/// How many batches one file may be ahead of the other.
const LEAD: usize = 8;

enum Message {
    Batch(Batch),
    Warning(String),
    Flush,
    Fault(Error),
}

/// The scan's end of a side. A send fails only when the pairing has ended.
struct Forwarder {
    messages: SyncSender<Message>,
    spares: Receiver<Batch>,
}

impl Collector<Batch> for Forwarder {
    fn collect(&mut self, batch: &mut Batch) -> Result<ControlFlow<()>> {
        let full = std::mem::replace(batch, self.spares.try_recv().unwrap_or_default());
        Ok(match self.messages.send(Message::Batch(full)) {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        })
    }

    fn flush(&mut self) -> Result<()> {
        _ = self.messages.send(Message::Flush);
        Ok(())
    }

    fn warn(&mut self, warning: String) {
        _ = self.messages.send(Message::Warning(warning));
    }
}

pub struct Side {
    pub name: String,
    messages: Receiver<Message>,
    spares: Sender<Batch>,
    batch: Rc<Batch>,
    /// How many of the batch's reads and hits are taken.
    reads_taken: usize,
    hits_taken: usize,
    /// The next read's number in the file.
    number: u64,
}

impl Side {
    pub fn start<'scope>(
        scope: &'scope Scope<'scope, '_>,
        scan: Scan<'scope>,
        input: Input<'scope>,
        wanted: Wanted,
    ) -> Result<Self> {
        let name = input.name.clone();
        let (message_sender, messages) = sync_channel(LEAD);
        let (spares, spare_receiver) = channel();
        let run = move || {
            let mut forwarder = Forwarder { messages: message_sender, spares: spare_receiver };
            let sink = MateSink { wanted, alphabet: scan.settings.alphabet };
            if let Err(fault) = scan.run(vec![input], &sink, &mut forwarder) {
                _ = forwarder.messages.send(Message::Fault(fault));
            }
        };
        thread::Builder::new()
            .spawn_scoped(scope, run)
            .map_err(|error| Error::usage(format!("cannot start a thread: {error}")))?;
        Ok(Self {
            name,
            messages,
            spares,
            batch: Rc::default(),
            reads_taken: 0,
            hits_taken: 0,
            number: 0,
        })
    }

    /// The next read, after telling `on_hit` its hits.
    #[inline]
    pub fn next(
        &mut self,
        collector: &mut dyn PairCollector,
        on_hit: &mut impl FnMut(&Site, &mut dyn PairCollector),
    ) -> Result<Option<Mate>> {
        loop {
            let read = self.batch.reads.get(self.reads_taken);
            let hits_end = read.map_or(self.batch.hits.len(), |read| read.hits_end);
            self.batch.hits[self.hits_taken..hits_end]
                .iter()
                .for_each(|site| on_hit(site, collector));
            self.hits_taken = hits_end;
            if read.is_some() {
                let mate = Mate {
                    batch: Rc::clone(&self.batch),
                    index: self.reads_taken,
                    number: self.number,
                };
                self.reads_taken += 1;
                self.number += 1;
                return Ok(Some(mate));
            }
            match self.messages.recv() {
                Ok(Message::Batch(batch)) => self.replace_batch(batch),
                Ok(Message::Warning(warning)) => collector.warn(warning),
                Ok(Message::Flush) => collector.flush()?,
                Ok(Message::Fault(fault)) => return Err(fault),
                Err(_) => return Ok(None),
            }
        }
    }

    fn replace_batch(&mut self, batch: Batch) {
        if let Some(mut used) = Rc::into_inner(std::mem::replace(&mut self.batch, Rc::new(batch))) {
            used.clear();
            _ = self.spares.send(used);
        }
        self.reads_taken = 0;
        self.hits_taken = 0;
    }
}
