//! A monotone circuit of threshold gates, whose inputs are the entities of a signature.

use surnia_tables::Lists;

/// A condition on a signature that stays true as the signature grows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Signal {
    Never,
    Always,
    /// An entity, by its number, or a gate after those.
    Gate(u32),
}

/// Where a signal leads.
#[derive(Clone, Copy)]
enum Reader {
    Gate(u32),
    Axiom(u32),
}

pub(super) struct Wiring {
    thresholds: Vec<u32>,
    wires: Vec<(u32, Reader)>,
    constant: Vec<u32>,
}

impl Wiring {
    pub fn new(entities: usize) -> Self {
        Self { thresholds: vec![1; entities], wires: Vec::new(), constant: Vec::new() }
    }

    pub fn at_least(&mut self, count: usize, inputs: &[Signal]) -> Signal {
        let gates = inputs.iter().filter_map(|&input| if let Signal::Gate(gate) = input { Some(gate) } else { None });
        let count = count.saturating_sub(inputs.iter().filter(|&&input| input == Signal::Always).count());
        match (count, gates.clone().count()) {
            (0, _) => Signal::Always,
            (count, open) if count > open => Signal::Never,
            (_, 1) => gates.map(Signal::Gate).next().unwrap_or(Signal::Never),
            _ => {
                let gate = self.thresholds.len() as u32;
                self.thresholds.push(count as u32);
                self.wires.extend(gates.map(|input| (input, Reader::Gate(gate))));
                Signal::Gate(gate)
            }
        }
    }

    pub fn all(&mut self, inputs: &[Signal]) -> Signal {
        self.at_least(inputs.len(), inputs)
    }

    pub fn any(&mut self, inputs: &[Signal]) -> Signal {
        self.at_least(1, inputs)
    }

    /// Makes a signal the condition of an axiom.
    pub fn connect(&mut self, signal: Signal, axiom: u32) {
        match signal {
            Signal::Never => {}
            Signal::Always => self.constant.push(axiom),
            Signal::Gate(gate) => self.wires.push((gate, Reader::Axiom(axiom))),
        }
    }

    pub fn finish(self) -> Circuit {
        let Self { thresholds, wires, constant } = self;
        Circuit { readers: Lists::new(thresholds.len(), &wires), thresholds, constant }
    }
}

pub(super) struct Circuit {
    thresholds: Vec<u32>,
    readers: Lists<Reader>,
    /// The axioms whose condition holds of every signature.
    pub constant: Vec<u32>,
}

/// A circuit with some of its inputs on. Each wire is followed once at most.
pub(super) struct State<'a> {
    circuit: &'a Circuit,
    /// For each gate, how many more of its inputs must come on.
    missing: Vec<u32>,
    rising: Vec<u32>,
}

impl<'a> State<'a> {
    pub fn new(circuit: &'a Circuit) -> Self {
        Self { circuit, missing: circuit.thresholds.clone(), rising: Vec::new() }
    }

    pub fn is_on(&self, entity: u32) -> bool {
        self.missing[entity as usize] == 0
    }

    /// Switches an entity on, and appends the axioms whose condition that makes true.
    pub fn switch_on(&mut self, entity: u32, axioms: &mut Vec<u32>) {
        self.rising.push(entity);
        while let Some(gate) = self.rising.pop() {
            let missing = &mut self.missing[gate as usize];
            let comes_on = *missing == 1;
            *missing = missing.saturating_sub(1);
            if !comes_on {
                continue;
            }
            for &reader in &self.circuit.readers[gate] {
                match reader {
                    Reader::Gate(next) => self.rising.push(next),
                    Reader::Axiom(axiom) => axioms.push(axiom),
                }
            }
        }
    }
}
