//! The object graphs of a SOAP message. WCF serializes each header and each parameter by itself, so each has its own ids.

use super::Input;
use crate::error::Result;

/// How a document is divided into graphs.
pub(super) enum Graphs {
    One,
    /// Nearly no message repeats an id, so its graphs are looked for only then.
    OfEnvelope {
        is_wrapped: bool,
    },
    /// Where each starts, in order.
    Found(Vec<usize>),
}

impl Input<'_> {
    /// Says that the document is an envelope, whose body may have one element around its parameters.
    pub(crate) fn divide_into_graphs(&mut self, is_wrapped: bool) {
        self.graphs = Graphs::OfEnvelope { is_wrapped };
    }

    /// Whether the element at `offset` is in a graph before that of the peeked element.
    #[cold]
    pub(crate) fn is_in_earlier_graph(&mut self, offset: usize) -> bool {
        if let Graphs::OfEnvelope { is_wrapped } = self.graphs {
            let mut scout: Input<'_> = Input::new(self.syntax, self.source, self.options);
            (scout.parts, scout.position, scout.budget) = (self.parts, self.root, self.budget);
            let mut starts: Vec<usize> = Vec::new();
            // Reading itself reports what is malformed.
            _ = scout.find_graphs(is_wrapped, &mut starts);
            self.graphs = Graphs::Found(starts);
        }
        let Graphs::Found(starts) = &self.graphs else {
            return false;
        };
        let graph_of = |offset: usize| starts.partition_point(|&start| start <= offset);
        graph_of(offset) < graph_of(self.tag.offset)
    }

    fn find_graphs(&mut self, is_wrapped: bool, starts: &mut Vec<usize>) -> Result {
        self.prolog()?;
        self.open()?;
        while self.peek()? {
            let has_wrapper: bool = is_wrapped && self.name().1 == "Body";
            self.note_descendants(usize::from(has_wrapper), starts)?;
        }
        Ok(())
    }

    /// Passes over the peeked element, and notes where each starts that is `between` levels below its children.
    fn note_descendants(&mut self, between: usize, starts: &mut Vec<usize>) -> Result {
        let open = self.open()?;
        while self.peek()? {
            starts.push(self.tag.offset);
            match between.checked_sub(1) {
                Some(between) => self.note_descendants(between, starts)?,
                None => self.pass_element()?,
            }
        }
        self.close(open)
    }
}
