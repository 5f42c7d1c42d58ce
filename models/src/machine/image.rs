//! C's memory as plain bytes, for as long as `main` runs alone.
//!
//! All that `main` does before it starts a thread happens before all the rest. So it needs no
//! events: what it leaves in memory becomes the initial state of the search.

use super::{
    Action, Code, Fault, Lifetime, ObjectId, Reply, SiteId, Storage, Thread, UNDEFINED, address,
};

#[derive(Debug, Default)]
pub(crate) struct Image {
    /// In order of address.
    blocks: Vec<Block>,
    /// Once `main` has stopped: the positions of the living blocks on the heap.
    heap: Vec<usize>,
}

#[derive(Debug)]
pub(crate) struct Block {
    pub object: ObjectId,
    /// Where it was allocated, unless it is static.
    pub site: SiteId,
    /// None once it has ended. A byte is `None` while it is uninitialised.
    pub bytes: Option<Box<[Option<u8>]>>,
}

impl Image {
    pub(super) fn add_static(&mut self, object: ObjectId, size: usize) -> i64 {
        let bytes = Some(vec![Some(0); size].into());
        self.blocks.push(Block { object, site: SiteId::default(), bytes });
        address::early(self.blocks.len() - 1)
    }

    /// The block nearest to `address`.
    pub(crate) fn block(&self, address: i64) -> Option<&Block> {
        self.blocks.get(address::early_index(address)?)
    }

    /// The blocks that have not ended, each with its address.
    pub(crate) fn living(&self) -> impl Iterator<Item = (i64, &Block)> {
        let blocks = self.blocks.iter().enumerate();
        blocks.filter(|(_, it)| it.bytes.is_some()).map(|(index, it)| (address::early(index), it))
    }

    /// The living blocks on the heap, each with its address.
    pub(crate) fn heap(&self) -> impl Iterator<Item = (i64, &Block)> {
        self.heap.iter().map(|&index| (address::early(index), &self.blocks[index]))
    }

    /// The bytes of an access, if they are all in one living block.
    pub(crate) fn bytes(&self, address: i64, size: u8) -> Option<&[Option<u8>]> {
        let start = usize::try_from(address::split(address).1).ok()?;
        self.block(address)?.bytes.as_ref()?.get(start..start + usize::from(size))
    }

    /// What is wrong with `action`, if it is about a block of this image.
    pub(crate) fn fault(&self, code: &Code, action: Action) -> Option<Fault> {
        let (Action::Read { address, .. }
        | Action::Write { address, .. }
        | Action::Free { base: address, .. }) = action
        else {
            return None;
        };
        let block = self.block(address)?;
        let storage = code.object(block.object).storage;
        match action {
            Action::Free { .. } if block.bytes.is_none() => Some(Fault::FreedTwice(address)),
            _ if block.bytes.is_none() => Some(Fault::Ended(address)),
            Action::Free { lifetime: Lifetime::Heap, .. }
                if !storage.is_heap() || address::split(address).1 != 0 =>
            {
                Some(Fault::BadFree(address))
            }
            Action::Write { .. } if storage == Storage::ReadOnly => Some(Fault::ReadOnly(address)),
            Action::Read { size, .. } | Action::Write { size, .. } => {
                self.bytes(address, size).is_none().then_some(Fault::BadAddress(address))
            }
            _ => None,
        }
    }

    pub(super) fn write(&mut self, address: i64, size: u8, value: i64) {
        let block = address::early_index(address).and_then(|index| self.blocks.get_mut(index));
        let Some(bytes) = block.and_then(|block| block.bytes.as_mut()) else { return };
        let written = bytes.iter_mut().skip(address::split(address).1 as usize).take(size.into());
        for (byte, given) in written.zip(value.to_le_bytes()) {
            *byte = (value != UNDEFINED).then_some(given);
        }
    }

    /// Runs `main` up to the first action that needs the search: one that starts a thread, that
    /// can go two ways, or that goes wrong.
    pub(super) fn run_alone(&mut self, code: &Code) -> Thread {
        let mut main = Thread::start_alone(code, self.blocks.len());
        while let Some(reply) = self.perform(code, &main) {
            main.go_on(code, reply);
        }
        main.end_solitude();
        let is_on_heap =
            |it: &Block| it.bytes.is_some() && code.object(it.object).storage.is_heap();
        self.heap = (0..self.blocks.len()).filter(|&it| is_on_heap(&self.blocks[it])).collect();
        main
    }

    fn perform(&mut self, code: &Code, main: &Thread) -> Option<Reply> {
        if self.fault(code, main.action()).is_some() {
            return None;
        }
        match main.action() {
            Action::Read { address, size, intent } => {
                let bytes = self.bytes(address, size)?;
                let value = if main.is_peeking(code) { peek(bytes) } else { assemble(bytes) };
                let [reading] = *main.readings(code, intent, value) else { return None };
                (value != UNDEFINED || main.is_copying()).then_some(Reply { value, reading })
            }
            Action::Write { address, size, value, .. } => {
                let old = assemble(self.bytes(address, size)?);
                self.write(address, size, value);
                Some(Reply::of(old))
            }
            Action::Allocate { cells, object, .. } => {
                let bytes = (0..cells as usize).map(|offset| code.first_byte(object, offset));
                self.blocks.push(Block { object, site: main.site(), bytes: Some(bytes.collect()) });
                Some(Reply::NOTHING)
            }
            Action::Free { base, .. } => {
                self.blocks.get_mut(address::early_index(base)?)?.bytes = None;
                Some(Reply::NOTHING)
            }
            Action::Fence(_) => Some(Reply::NOTHING),
            _ => None,
        }
    }
}

impl Code {
    fn first_byte(&self, object: ObjectId, offset: usize) -> Option<u8> {
        let object = self.object(object);
        object.bytes.get(offset).copied().or((object.storage == Storage::ZeroedHeap).then_some(0))
    }

    /// What a part of a fresh `object` holds.
    pub(crate) fn first_value(&self, object: ObjectId, offset: usize, size: u8) -> i64 {
        let bytes: [_; 8] = std::array::from_fn(|index| self.first_byte(object, offset + index));
        assemble(&bytes[..size.into()])
    }
}

/// The number that little-endian `bytes` spell, if they are all initialised.
pub(crate) fn assemble(bytes: &[Option<u8>]) -> i64 {
    if bytes.contains(&None) { UNDEFINED } else { peek(bytes) }
}

/// The number that `bytes` spell, if the uninitialised ones are taken for zeros.
pub(super) fn peek(bytes: &[Option<u8>]) -> i64 {
    bytes.iter().rfold(0, |value, byte| value << 8 | i64::from(byte.unwrap_or(0)))
}
