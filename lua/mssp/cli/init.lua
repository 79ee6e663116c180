--- The command line. Each module under mssp.commands is a subcommand of the same name.
local common = require "mssp.cli.common"
local mistakes = require "mssp.cli.mistakes"
local mssp = require "mssp"
local summary = require "mssp.cli.summary"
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
        "`mssp help COMMAND` lists a command's options.")
    parser:command_target("command"):require_command(false)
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

local NARROWEST = 30

local function width_of(columns)
    if not columns or columns == 0 then
        columns = math.tointeger(tonumber(os.getenv("COLUMNS") or "") or 0) or 0
    end
    return columns > 0 and math.max(columns, NARROWEST) or text.DEFAULT_WIDTH
end

local function parse(parser, words)
    local args = parser:parse(mistakes.check_words(parser, words))
    if not (args.version or args.command) then
        common.usage_error("a command is required\n\n" .. parser:get_help())
    end
    mistakes.check_states(args)
    return args
end

local function print_report(args, answer, report)
    local warning = summary.opening(answer)
    if warning then
        (args.csv and io.stderr or io.stdout):write(warning, "\n\n")
    end
    io.stdout:write(text.printable(report()), "\n")
end

local function dispatch(words, width)
    local parser, commands = cli.parser(words)
    local args = text.with_width(width, parse, parser, words)
    local answer, report, failure = (args.version and version or commands[args.command].run)(args)
    if args.json then
        io.stdout:write(require("mssp.json").encode(answer), "\n")
    elseif report then
        text.with_width(width, print_report, args, answer, report)
    end
    return failure
end

--- Runs a command line, and returns the exit status.
---@param words string[]
---@param on_terminal? boolean Whether standard error is a terminal.
---@param columns? integer The width of standard output, or 0 if it is no terminal.
---@return integer
function cli.main(words, on_terminal, columns)
    require("mssp.cli.progress").enabled = on_terminal
    local _, failure = pcall(dispatch, words, width_of(columns))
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
