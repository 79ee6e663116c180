local common = require "mssp.cli.common"
local flags = require "mssp.cli.flags"

---@type mssp.Command
local run = { summary = 'Run a Lua script, in which `require "mssp"` gives the API.' }

function run.configure(parser)
    parser:argument("script", "The script, or - for standard input.")
    parser:argument("arguments", "The script's arguments. Put -- before any that start with -.")
        :args("*")
    flags.add_store(parser)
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
    return (traceback:gsub("\n%s*%[C%]: in function 'xpcall'\n%s*mssp%.commands%.run.*", ""))
end

function run.run(args)
    local script = common.need(loadfile(args.script ~= "-" and args.script or nil, "t"))
    common.need(flags.use_store(args))
    local folder = args.script:match("^(.*/)") or "./"
    if not folder:find("[;?]") then
        package.path = folder .. "?.lua;" .. package.path
    end
    _G.arg = table.move(args.arguments, 1, #args.arguments, 1, { [0] = args.script })
    if args.json then
        _G.print = print_to_stderr
        io.output(io.stderr)
    end
    local finished, answer = xpcall(script, with_traceback, table.unpack(args.arguments))
    common.need(finished, answer)
    return type(answer) == "table" and answer[1] == nil and answer or { result = answer }
end

return run
