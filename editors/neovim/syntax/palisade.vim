scriptencoding utf-8
if exists("b:current_syntax")
  finish
endif

syntax iskeyword @,48-57,_,39
syntax keyword palisadeItem logic use word theorem tactic pred def fn struct pcm escrow protocol action proc program table
syntax keyword palisadeKeyword aux by carrier compose core each elements ensures exists forall guarantee in invariant map measure opaque order rely requires shared state thread under unit using valid where
syntax keyword palisadeControl all assert atomic await break continue else for fork if let mut repeat return skip spawn try while
syntax keyword palisadeType Bool Ghost Int Life Loc Map Nat Pred Rat
syntax keyword palisadeConstant acq acq_rel emp false na rel result rlx sc true
syntax keyword palisadeBuiltin alloc at cas cas_weak compare_exchange cons dispose fai fence fences fetch_add fetch_and fetch_or fetch_sub fetch_xor free join known load max min own packed pending same shareable store swap uninit var
syntax keyword palisadeSorry sorry
syntax match palisadeNumber "\<\d\w*"
syntax match palisadeOperator "[-+*/%<>=!|&^#~⊣⊢⇛⇝⋉⇒∨∧∗↦≠≤≥¬□⊠∃∀]"
syntax match palisadeString +"[^"]*"+
syntax match palisadeQuoted "`[^`]*`"
syntax match palisadeComment "//.*"
syntax region palisadeComment start="/\*" end="\*/"

highlight default link palisadeItem Structure
highlight default link palisadeKeyword Keyword
highlight default link palisadeControl Statement
highlight default link palisadeType Type
highlight default link palisadeConstant Constant
highlight default link palisadeBuiltin Function
highlight default link palisadeSorry Error
highlight default link palisadeNumber Number
highlight default link palisadeOperator Operator
highlight default link palisadeString String
highlight default link palisadeComment Comment

let b:current_syntax = "palisade"
