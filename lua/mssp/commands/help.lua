local mistakes = require "mssp.cli.mistakes"

---@type mssp.Command
local help = { summary = "List the commands, or the options of one." }

function help.configure(parser)
    parser:usage("Usage: mssp help [COMMAND [SUBCOMMAND]]")
    parser:argument("name", "A command, such as `solve` or `store list`."):args("*")
end

function help.run(args)
    local parser = require("mssp.cli").parser {}
    for _, name in ipairs(args.name) do
        parser = mistakes.subcommand(parser, name)
    end
    return { help = parser:get_help() }, function()
        return parser:get_help()
    end
end

return help
