-- Works in the example project as a person would, with the keys of the docs, and writes what it saw to seen.json.
local seen = {}

-- The work is a coroutine, so that Neovim reads the keys in its own loop and can stay in Insert mode.
local function wait(what, condition)
  local work = coroutine.running()
  for _ = 1, 1500 do
    vim.defer_fn(function() coroutine.resume(work) end, 20)
    coroutine.yield()
    if condition() then return end
  end
  error("Gave up waiting for " .. what)
end

local function press(keys)
  vim.g.pressed = false
  vim.api.nvim_input(keys .. "<Cmd>let g:pressed = v:true<CR>")
  wait(keys, function() return vim.g.pressed end)
end

local function faults(buffer, count)
  wait(count .. " diagnostics", function() return #vim.diagnostic.get(buffer) == count end)
  return vim.tbl_map(function(one)
    return vim.api.nvim_buf_get_lines(buffer, one.lnum, one.lnum + 1, true)[1]:sub(one.col + 1, one.end_col)
  end, vim.diagnostic.get(buffer))
end

local function work()
  vim.cmd("edit posts/get.ain")
  local template = vim.api.nvim_get_current_buf()
  press('Go[Config]<CR>Retry=${PORT}<CR>[Assert]<CR>json $["é😀"] contians 1<Esc>')
  seen.marked = faults(template, 1)
  seen.syntax = vim.b.current_syntax

  vim.ui.select = function(items, _, choose) choose(items[1]) end
  press("gra")
  faults(template, 0)
  seen.mended = vim.api.nvim_get_current_line()

  vim.o.completeopt = "menu,noselect"
  press("ojson $.t<C-X><C-O>")
  wait("completion", function() return #vim.fn.complete_info().items > 0 end)
  seen.offered = vim.tbl_map(function(item) return item.word end, vim.fn.complete_info().items)
  press("<Esc>dd")

  press("/PORT<CR>K")
  wait("the hover", function() return #vim.api.nvim_list_wins() == 2 end)
  local float = vim.api.nvim_list_wins()[2]
  seen.hover = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(float), 0, -1, true)
  vim.api.nvim_win_close(float, true)

  press("gd")
  wait("the definition", function() return vim.fn.expand("%:t") == ".env" end)
  seen.definition = vim.api.nvim_get_current_line()
  press("Ax<Esc>:write<CR>")
  seen.after_env = faults(template, 1)

  vim.cmd("edit tests/posts.flow")
  press("Go../posts/list.ain \\<CR>  ../gone.ain<Esc>")
  seen.flow = faults(vim.api.nvim_get_current_buf(), 1)
  seen.servers = #vim.lsp.get_active_clients()
end

-- A message that fills the command line would wait for Enter.
vim.o.cmdheight = 10

coroutine.wrap(function()
  local _, problem = pcall(work)
  seen.problem = problem
  vim.fn.writefile({ vim.fn.json_encode(seen) }, "seen.json")
  vim.cmd("qall!")
end)()
