local asking = require "mssp.cli.question"
local common = require "mssp.cli.common"
local guard = require "mssp.cli.guard"
local mssp = require "mssp"
local solving = require "mssp.cli.solving"
local stored = require "mssp.cli.stored"
local subject = require "mssp.cli.subject"

---@type mssp.Command
local report = { summary = "Draw a solved instance or a sweep as one HTML page." }

function report.configure(parser)
    parser:usage("Usage: mssp report MODEL [AGENTS] [SOLVER OPTIONS] [--map X,Y] [--output FILE]\n"
        .. "       mssp report [--sweep NAME] [--output FILE]")
    parser:epilog("Without a model or a sweep, the page covers every result in the store.")
    subject.add_instance(parser, true)
    parser:option("--sweep", "The experiment to draw."):argname("NAME")
    parser:option("--map", "The variables that are coordinates (default: x,y, or the only two).")
        :argname("X,Y")
    parser:option("--output", "The page to write (default: report.html)."):argname("FILE")
    solving.add_flags(parser)
end

local function instance_page(args)
    if args.sweep then
        common.usage_error("--sweep cannot be combined with a model")
    end
    local instance, result = solving.run(args)
    return common.checked(mssp.report, instance, result,
        { title = args.model, map = args.map and { args.map:match("^%s*(.-)%s*,%s*(.-)%s*$") } })
end

local function sweep_page(args)
    solving.refuse_flags(args, "there is no model to solve")
    asking.refuse_flags(args, "there is no model to solve")
    if subject.names_agents(args) or args.map or args.reward or args.no_reward then
        common.usage_error("agents, rewards and --map need a model")
    end
    local store <close> = stored.open(args)
    return common.need(mssp.report_sweep(store, args.sweep))
end

function report.run(args)
    local output = args.output or "report.html"
    guard.file(args, output)
    common.need(mssp.write_file(output, (args.model and instance_page or sweep_page)(args)))
    return { output = output }, function()
        return ("Wrote %s."):format(output)
    end
end

return report
