//! What C would call the object at an address. Unlike the source's text, this sees through macros.

use super::Lowering;
use crate::tree::{Expr, Kind, Operation, Storage, Type};

/// How many fields, indices and pointers a name may go through.
const DEPTH: usize = 8;

impl Lowering<'_, '_> {
    /// Such as `node->next` or `slots[i]`, if the address is simple enough.
    pub(super) fn object_name(&self, address: &Expr) -> Option<String> {
        self.object_at(address, DEPTH)
            .or_else(|| Some(format!("*{}", self.value_name(address, DEPTH)?)))
    }

    fn object_at(&self, address: &Expr, depth: usize) -> Option<String> {
        let depth = depth.checked_sub(1)?;
        match &address.kind {
            Kind::Variable(it) if matches!(self.function[*it].storage, Storage::Memory(_)) => {
                self.function[*it].name.as_deref().map(str::to_owned)
            }
            Kind::Do(Operation::Global(name), ..) => {
                Some(self.linker.program.globals.get(name)?.name.to_string())
            }
            Kind::Do(Operation::Field(record, index), operands, _) => {
                let (field, whole) = (&record.fields[*index], &operands[0]);
                // Adjacent bit-fields share a field of bytes, so the text says it better.
                if matches!(&field.ty, Type::Array(element, _) if element.size() == 1) {
                    return None;
                }
                // An anonymous member has no name, and one of a built-in type none worth showing.
                if field.name.is_empty() || field.name.starts_with("__") {
                    return self.object_at(whole, depth);
                }
                let direct = self.object_at(whole, depth).map(|it| format!("{it}.{}", field.name));
                direct
                    .or_else(|| Some(format!("{}->{}", self.value_name(whole, depth)?, field.name)))
            }
            Kind::Do(Operation::Element(_), operands, _) => {
                let array = self
                    .object_at(&operands[0], depth)
                    .or_else(|| self.value_name(&operands[0], depth))?;
                Some(format!("{array}[{}]", self.value_name(&operands[1], depth)?))
            }
            _ => None,
        }
    }

    fn value_name(&self, value: &Expr, depth: usize) -> Option<String> {
        match &value.kind {
            Kind::Number(number) => Some(number.to_string()),
            Kind::Variable(it) if matches!(self.function[*it].storage, Storage::Register(_)) => {
                self.function[*it].name.as_deref().map(str::to_owned)
            }
            Kind::Do(Operation::Convert { .. }, operands, _) => {
                self.value_name(&operands[0], depth.checked_sub(1)?)
            }
            Kind::Do(Operation::Load(..), operands, _) => self.object_at(&operands[0], depth),
            _ => None,
        }
    }
}
