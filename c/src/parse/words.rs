//! Keywords, in all their spellings.

use crate::token::{Kind, Token};

/// The standard spelling of a keyword. Any other text is given back as it is.
pub(super) fn keyword(token: &Token) -> &str {
    match &*token.text {
        "__const" | "__const__" => "const",
        "__volatile" | "__volatile__" => "volatile",
        "__restrict" | "__restrict__" => "restrict",
        "__inline" | "__inline__" => "inline",
        "__signed" | "__signed__" => "signed",
        "__typeof" | "__typeof__" => "typeof",
        "__typeof_unqual" | "__typeof_unqual__" => "typeof_unqual",
        "__asm" | "__asm__" => "asm",
        "__attribute" => "__attribute__",
        "__alignof" | "__alignof__" => "_Alignof",
        "__thread" => "_Thread_local",
        "__complex__" => "_Complex",
        text => text,
    }
}

pub(super) fn is_asm(token: &Token) -> bool {
    keyword(token) == "asm"
}

/// Whether `word` is one of those that together name an arithmetic type or `void`.
#[rustfmt::skip]
pub(super) fn is_basic(word: &str) -> bool {
    matches!(
        word,
        "void" | "_Bool" | "char" | "short" | "int" | "long" | "signed" | "unsigned" | "float"
            | "double" | "_Complex" | "__int128" | "__builtin_va_list"
    )
}

/// Whether a declaration can begin with this keyword.
#[rustfmt::skip]
pub(super) fn is_specifier(token: &Token) -> bool {
    let word = keyword(token);
    is_basic(word) || matches!(
        word,
        "typedef" | "extern" | "static" | "auto" | "register" | "_Thread_local" | "inline"
            | "_Noreturn" | "const" | "volatile" | "restrict" | "_Atomic" | "struct" | "union"
            | "enum" | "typeof" | "typeof_unqual" | "__auto_type" | "_Alignas" | "__attribute__"
    )
}

#[rustfmt::skip]
pub(super) fn is_name(token: &Token) -> bool {
    token.kind == Kind::Word && !is_specifier(token) && !matches!(
        keyword(token),
        "if" | "else" | "switch" | "case" | "default" | "while" | "do" | "for" | "goto" | "break"
            | "continue" | "return" | "sizeof" | "_Alignof" | "_Generic" | "_Static_assert" | "asm"
            | "__extension__" | "__label__"
    )
}
