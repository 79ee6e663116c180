--- The command line. Each module under mssp.commands is a subcommand of the same name.
local common = require "mssp.cli.common"
local mssp = require "mssp"
local text = require "mssp.text"

local cli = {}

---@class mssp.Command
---@field summary string
---@field configure fun(parser: table, words: string[]) Declares arguments to argparse.
--- Returns the object for --json and a function that gives the text for a person, or raises. A
--- third value is a failure that still leaves the answer worth printing.
---@field run fun(args: table): table, (fun(): string)?, string?

--- The parser for a command line, and its commands. If `words` names none, it has them all.
---@param words string[]
---@return table, table<string, mssp.Command>
function cli.parser(words)
    local parser = require "mssp.cli.parser"("mssp",
        "Minimises the expected time until the first of several agents in an MDP arrives.",
        "`mssp COMMAND --help` lists a command's options.")
    parser:command_target("command"):require_command(false):help_max_width(100):usage_max_width(100)
    parser:flag("--version", "Show the version and exit.")
    parser:flag("--json", "Print one JSON object and nothing else.")
    local commands = common.add_commands(parser, "mssp.commands", words)
    return parser, commands
end

local function version()
    return { version = mssp.version }, function()
        return "mssp " .. mssp.version
    end
end

local TAKES_A_NUMBER = { ["--deadline"] = true, ["--confidence"] = true, ["--cap"] = true }

--- argparse would call the second word of `--deadline -5` an unknown option.
local function join_negatives(words)
    local joined, are_flags = {}, true
    for _, word in ipairs(words) do
        if are_flags and TAKES_A_NUMBER[joined[#joined]] and word:find("^%-[%d.i]") then
            joined[#joined] = joined[#joined] .. "=" .. word
        else
            joined[#joined + 1], are_flags = word, are_flags and word ~= "--"
        end
    end
    return joined
end

local function dispatch(words)
    local parser, commands = cli.parser(words)
    local args = parser:parse(join_negatives(words))
    if not (args.version or args.command) then
        common.usage_error("a command is required\n\n" .. parser:get_help())
    end
    local answer, report, failure = (args.version and version or commands[args.command].run)(args)
    if args.json then
        io.stdout:write(require("mssp.json").encode(answer), "\n")
    elseif report then
        io.stdout:write(text.printable(report()), "\n")
    end
    return failure
end

--- Runs a command line, and returns the exit status.
---@param words string[]
---@param on_terminal? boolean Whether standard error is a terminal.
---@return integer
function cli.main(words, on_terminal)
    require("mssp.cli.progress").enabled = on_terminal
    local _, failure = pcall(dispatch, words)
    if failure == nil then
        return 0
    end
    io.stdout:flush()
    if type(failure) == "table" and failure.usage then
        common.warn(failure.usage)
        io.stderr:write("Try `mssp --help` or `mssp COMMAND --help`.\n")
        return 2
    end
    common.warn(tostring(failure))
    return 1
end

return cli
