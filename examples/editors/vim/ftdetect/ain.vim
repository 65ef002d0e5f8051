autocmd BufRead,BufNewFile *.ain,Ainfile setfiletype ain
autocmd BufRead,BufNewFile *.flow setfiletype ainflow
