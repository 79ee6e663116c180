--- Each module under mssp.generators is a subcommand of this one.
local common = require "mssp.cli.common"

---@type mssp.Command
local generate = { summary = "Write one of the paper's models, or a random formula." }

local generators

function generate.configure(parser, words)
    parser:command_target("generator")
    generators = common.add_commands(parser, "mssp.generators", words)
end

function generate.run(args)
    return generators[args.generator].run(args)
end

return generate
