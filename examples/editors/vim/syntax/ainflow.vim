" Highlighting for ain flows: that of templates, with keywords in place of sections.
if exists('b:current_syntax')
  finish
endif

runtime! syntax/ain.vim
syntax clear ainSection ainChecks

syntax match ainKeyword /^\s*\zs\%(name\|tags\|rows\|helper\|keep-going\|warn\|set\|use\|finally\%(\s\+use\)\?\)\S\@!/
syntax region ainInlineCheck transparent matchgroup=ainKeyword start=/^\s*\zs\%(assert\|capture\)\S\@!/ end=/$/ keepend contains=@ainCheck
syntax match ainEscape /\S\@1<!\\\ze\s*\%(#\|$\)/

highlight default link ainKeyword Statement

let b:current_syntax = 'ainflow'
