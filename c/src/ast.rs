//! C as it is written, before names are resolved and types are known.

use std::rc::Rc;

use palisade_source::Span;

use crate::integer::Integer;
use crate::token::{Place, Text, Token};

#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub text: Text,
    pub place: Place,
}

#[derive(Debug)]
pub(crate) enum Declaration {
    Names(Specifiers, Vec<Declared>),
    Function(Rc<Definition>),
    StaticAssert(StaticAssert),
}

#[derive(Debug)]
pub(crate) struct StaticAssert {
    pub condition: Expr,
    pub message: Option<Text>,
}

/// A function with its body.
#[derive(Debug)]
pub(crate) struct Definition {
    pub specifiers: Specifiers,
    pub declarator: Declarator,
    pub body: Block,
}

#[derive(Debug)]
pub(crate) struct Declared {
    pub declarator: Declarator,
    pub initialiser: Option<Rc<Initialiser>>,
}

/// What a declaration says before its first declarator.
#[derive(Debug)]
pub(crate) struct Specifiers {
    pub storage: Storage,
    pub is_thread_local: bool,
    pub base: Base,
    pub qualifiers: Qualifiers,
    pub attributes: Vec<Attribute>,
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    Unstated,
    Typedef,
    Extern,
    Static,
}

/// `restrict` is dropped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Qualifiers {
    pub is_const: bool,
    pub is_volatile: bool,
    pub is_atomic: bool,
}

#[derive(Debug)]
pub(crate) enum Base {
    Void,
    Integer(Integer),
    /// A type whose values have no meaning here, with its name and size.
    Opaque(&'static str, u64),
    Named(Name),
    Record(Box<Record>),
    Enum(Box<Enum>),
    Atomic(Box<TypeName>),
    TypeOf(Box<Operand>),
    TypeOfUnqualified(Box<Operand>),
    /// `__auto_type`
    Inferred,
}

/// The attributes that change a program's meaning. The parser drops the others.
#[derive(Debug)]
pub(crate) enum Attribute {
    Packed,
    /// From `#pragma pack`: no member is aligned more strictly than this.
    PackedTo(u64),
    /// `aligned` or `_Alignas`. With no operand it is the strictest alignment of any type.
    Aligned(Option<Box<Operand>>),
    Cleanup(Name),
    Constructor,
    Unsupported(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RecordKind {
    Struct,
    Union,
}

#[derive(Debug)]
pub(crate) struct Record {
    pub kind: RecordKind,
    pub tag: Option<Name>,
    pub members: Option<Vec<Members>>,
    pub attributes: Vec<Attribute>,
}

/// One declaration in a structure or union.
#[derive(Debug)]
pub(crate) enum Members {
    /// Each declarator has its width, if it is a bit-field.
    Names(Specifiers, Vec<(Declarator, Option<Expr>)>),
    StaticAssert(StaticAssert),
}

#[derive(Debug)]
pub(crate) struct Enum {
    pub tag: Option<Name>,
    pub constants: Option<Vec<(Name, Option<Expr>)>>,
    pub attributes: Vec<Attribute>,
}

#[derive(Debug)]
pub(crate) struct Declarator {
    pub name: Option<Name>,
    /// What to make of the base type, in order: `*a[3]` is a pointer and then an array.
    pub derived: Vec<Derived>,
    pub attributes: Vec<Attribute>,
    pub place: Place,
}

#[derive(Debug)]
pub(crate) enum Derived {
    Pointer(Qualifiers),
    Array(Option<Expr>),
    Function(Vec<TypeName>, Arity),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arity {
    Fixed,
    /// `(int, ...)`
    Variadic,
    /// `()`
    Unstated,
}

/// A type as in a cast, or a parameter.
#[derive(Debug)]
pub(crate) struct TypeName {
    pub specifiers: Specifiers,
    pub declarator: Declarator,
}

/// What `sizeof` and its like are applied to.
#[derive(Debug)]
pub(crate) enum Operand {
    Type(TypeName),
    Expr(Expr),
}

#[derive(Debug)]
pub(crate) enum Initialiser {
    Expr(Expr),
    List(Vec<(Vec<Designator>, Initialiser)>, Place),
}

#[derive(Debug)]
pub(crate) enum Designator {
    Member(Name),
    /// `[first]` or `[first ... last]`
    Index(Expr, Option<Expr>),
}

#[derive(Debug)]
pub(crate) struct Block {
    pub statements: Vec<Statement>,
    pub place: Place,
}

#[derive(Debug)]
pub(crate) struct Statement {
    pub kind: StatementKind,
    /// For a statement that holds others, its keyword.
    pub place: Place,
    /// All of it.
    pub extent: Span,
}

/// A label is a statement of its own, which stands before the one that it marks.
#[derive(Debug)]
pub(crate) enum StatementKind {
    Empty,
    Declaration(Box<Declaration>),
    Expr(Expr),
    Block(Block),
    If(Expr, Block, Option<Block>),
    Switch(Expr, Block),
    While(Expr, Block),
    DoWhile(Block, Expr),
    For(Box<For>),
    Label(Name),
    /// `__label__ a, b;`
    LocalLabels(Vec<Name>),
    /// `case first:` or `case first ... last:`
    Case(Expr, Option<Expr>),
    Default,
    Goto(Name),
    Break,
    Continue,
    Return(Option<Expr>),
    Asm(Asm),
    /// GNU C that is read only to be refused, with what to call it.
    Unsupported(&'static str),
}

#[derive(Debug)]
pub(crate) struct For {
    pub start: Statement,
    pub condition: Option<Expr>,
    pub step: Option<Expr>,
    pub body: Block,
}

#[derive(Debug)]
pub(crate) struct Asm {
    pub template: Vec<Token>,
    /// Each with its constraint.
    pub operands: Vec<(Text, Expr)>,
}

#[derive(Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub place: Place,
}

#[derive(Debug)]
pub(crate) enum ExprKind {
    Name(Text),
    Number(Token),
    Character(Token),
    String(Vec<Token>),
    Unary(Unary, Box<Expr>),
    Binary(Binary, Box<Expr>, Box<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    /// GNU's `a ?: b` has no second operand.
    Conditional(Box<Expr>, Option<Box<Expr>>, Box<Expr>),
    Comma(Box<Expr>, Box<Expr>),
    /// `=`, or with an operator `+=` and its like.
    Assign(Option<Binary>, Box<Expr>, Box<Expr>),
    /// `++` adds and `--` subtracts.
    Step(Fixity, Binary, Box<Expr>),
    AddressOf(Box<Expr>),
    Dereference(Box<Expr>),
    Index(Box<Expr>, Box<Expr>),
    /// `a->b` is read as `(*a).b`.
    Member(Box<Expr>, Name),
    Call(Box<Expr>, Vec<Expr>),
    Cast(Box<TypeName>, Box<Expr>),
    CompoundLiteral(Box<TypeName>, Box<Initialiser>),
    SizeOf(Box<Operand>),
    AlignOf(Box<Operand>),
    OffsetOf(Box<TypeName>, Vec<Designator>),
    /// `__builtin_types_compatible_p`
    Compatible(Box<TypeName>, Box<TypeName>),
    /// `_Generic`, where `default` has no type.
    Generic(Box<Expr>, Vec<(Option<TypeName>, Expr)>),
    /// `({ … })`
    Statements(Block),
    /// GNU C that is read only to be refused, with what to call it.
    Unsupported(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fixity {
    Prefix,
    Postfix,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unary {
    Plus,
    Minus,
    Complement,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    And,
    Or,
    Xor,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
}

impl Binary {
    pub(crate) fn is_shift(self) -> bool {
        matches!(self, Binary::ShiftLeft | Binary::ShiftRight)
    }

    pub(crate) fn is_comparison(self) -> bool {
        use Binary::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
        matches!(self, Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual)
    }
}
