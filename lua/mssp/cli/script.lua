--- Running a user's script, for `run` and `sweep`.
local common = require "mssp.cli.common"

local script = {}

---@param parser table
---@param help string
function script.add_arguments(parser, help)
    parser:argument("script", help)
    parser:argument("arguments", "The script's arguments. Put -- before any that start with -.")
        :args("*")
end

--- Leaves standard output to the one JSON object.
local function print_to_stderr(...)
    local words = table.pack(...)
    for i = 1, words.n do
        words[i] = tostring(words[i])
    end
    io.stderr:write(table.concat(words, "\t"), "\n")
end

local function with_traceback(message)
    local traceback = debug.traceback(tostring(message), 2)
    return (traceback:gsub("\n%s*%[C%]: in function 'xpcall'\n%s*mssp%.cli%.script.*", ""))
end

--- Returns what the script does.
---@param args table
---@return any
function script.run(args)
    local source = common.read_text(args.script):gsub("^#[^\n]*", "")
    local chunk =
        common.need(load(source, args.script == "-" and "=stdin" or "@" .. args.script, "t"))
    local folder = args.script:match("^(.*/)") or "./"
    if not folder:find("[;?]") then
        package.path = folder .. "?.lua;" .. package.path
    end
    _G.arg = table.move(args.arguments, 1, #args.arguments, 1, { [0] = args.script })
    if args.json then
        _G.print = print_to_stderr
        io.output(io.stderr)
    end
    local finished, answer = xpcall(chunk, with_traceback, table.unpack(args.arguments))
    common.need(finished, answer)
    return answer
end

return script
