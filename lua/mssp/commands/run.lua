local common = require "mssp.cli.common"
local flags = require "mssp.cli.flags"
local script = require "mssp.cli.script"

---@type mssp.Command
local run = { summary = 'Run a Lua script, in which `require "mssp"` gives the API.' }

function run.configure(parser)
    script.add_arguments(parser, "The script, or - for standard input.")
    flags.add_store(parser)
end

function run.run(args)
    common.need(flags.use_store(args))
    local answer = script.run(args)
    return type(answer) == "table" and answer[1] == nil and answer or { result = answer }
end

return run
