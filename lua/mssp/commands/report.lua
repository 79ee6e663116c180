local asking = require "mssp.cli.question"
local common = require "mssp.cli.common"
local flags = require "mssp.cli.flags"
local guard = require "mssp.cli.guard"
local mssp = require "mssp"
local options_of = require "mssp.report.options"
local progress = require "mssp.cli.progress"
local ranges = require "mssp.cli.ranges"
local recorded = require "mssp.cli.recorded"
local solving = require "mssp.cli.solving"
local stored = require "mssp.cli.stored"
local subject = require "mssp.cli.subject"
local summary = require "mssp.cli.summary"
local text = require "mssp.text"

---@type mssp.Command
local report = { summary = "Draw a solved instance or a sweep, as an HTML page or as one figure." }

local PAGE_FORMATS = { html = true, htm = true }

function report.configure(parser)
    parser:usage("Usage: mssp report MODEL [AGENTS] [SOLVER OPTIONS | --strategy FILE] [FIGURE]\n"
        .. "       mssp report MODEL RANGES [AGENTS] [SOLVER OPTIONS] [FIGURE]\n"
        .. "       mssp report [--sweep NAME] [FIGURE]")
    parser:epilog("Without a model or a sweep, the page covers every result in the store.")
    subject.add_instance(parser, true)
    require("mssp.cli.properties").add_file(parser)
    parser:option("--strategy", "Draw this strategy instead of solving: a file, or a stored run.")
        :argname("STRATEGY")
    recorded.add_flags(parser)
    parser:option("--sweep", "The experiment to draw."):argname("NAME")
    parser:group("Figure",
        parser:option("--output", "A page (default: report.html), a figure as .svg or .pdf, or "
            .. "its data as .csv."):argname("FILE"),
        parser:option("--figure", "The figure to write (default: routes, or for a sweep its plot).")
            :choices { "routes", "arrival", "sweep" },
        parser:option("--title", "The title of the page or the figure."):argname("TEXT"),
        parser:option("--width", "A figure's width in points (default: 240, a paper's column).")
            :argname("PT")
            :convert(common.whole("--width", options_of.NARROWEST, options_of.WIDEST)),
        parser:option("--map", "The variables that are coordinates (default: x,y), or none for a "
            .. "graph."):argname("X,Y"),
        parser:option("--x", "The parameter of a sweep to plot against."):argname("NAME"),
        parser:option("--y", "What a sweep's figure shows: the answer (default), its ratio to the "
            .. "baseline, or the solver's time."):choices(options_of.MEASURES),
        parser:option("--average", "A parameter to average over, like a seed; repeat it for more.")
            :argname("NAME"):count("*"))
    ranges.add_flags(parser)
    solving.add_flags(parser)
end

--- The file to write, and its format: "html" or that of a figure.
local function output_of(args)
    local output = args.output or args.figure and args.figure .. ".svg" or "report.html"
    local extension = text.extension(output)
    if options_of.FORMATS[extension] then
        return output, extension
    elseif extension == "json" or guard.is_foreign_format(extension) then
        common.usage_error(("report cannot write .%s; name a figure .svg or .pdf, its data .csv, "
            .. "or a page .html"):format(extension))
    elseif args.figure and extension ~= "" then
        common.usage_error("--figure needs an --output that ends in .svg, .pdf or .csv")
    elseif not args.figure and (args.width or args.y) then
        common.usage_error("--width and --y are for a figure; give an --output in .svg or .pdf")
    elseif not (extension == "" or PAGE_FORMATS[extension]) then
        common.warn(("warning: %s gets an HTML page, whatever its name"):format(output))
    end
    return output, args.figure and "svg" or "html"
end

local function coordinates_of(args)
    if args.map == "none" then
        return false
    end
    return args.map and { args.map:match("^%s*(.-)%s*,%s*(.-)%s*$") }
end

local function evaluate(args)
    solving.refuse_flags(args, "--strategy is drawn as it is")
    local options = flags.options(args)
    local instance, strategy, notes = recorded.with_strategy(args, args.strategy)
    local found = common.need(progress.during(options, mssp.evaluate, instance, strategy, options))
    found.notes = notes
    for _, note in ipairs(notes) do
        common.warn(note)
    end
    return instance, require("mssp.report.solved").evaluated(instance, strategy, found)
end

local function draw_instance(args, format, answer)
    if args.figure == "sweep" or args.x or args.y or args.average[1] then
        common.usage_error("--figure sweep, --x, --y and --average need --sweep NAME, or a range "
            .. "such as --agents 1:4")
    end
    local instance, result = (args.strategy and evaluate or solving.run)(args)
    answer.notes = summary.on_targets(instance)
    local limits = flags.options(args)
    local options = { title = args.title, map = coordinates_of(args),
        time_limit = limits.time_limit, memory_limit = limits.memory_limit }
    if format == "html" then
        options.title = options.title or args.model
        return common.checked(mssp.report, instance, result, options)
    end
    options.figure, options.format, options.width = args.figure, format, args.width
    return common.need(common.checked(mssp.figure, instance, result, options))
end

local function draw_sweep(args, format, store, name, title)
    local options = { title = args.title, x = args.x, average = args.average }
    if format == "html" then
        options.title = options.title or title
        return common.need(mssp.report_sweep(store, name, options))
    end
    options.format, options.width, options.y = format, args.width, args.y
    return common.need(mssp.figure_sweep(store, name, options))
end

local function wants_instance(args)
    return args.strategy or args.map or (args.figure or "sweep") ~= "sweep"
end

--- The points that did not fail are drawn, and the second result says how many did.
local function draw_ranges(args, format)
    if wants_instance(args) then
        common.usage_error("--strategy, --map and the figures routes and arrival are for a single "
            .. "point, and cannot be combined with a range")
    end
    local swept <close> = ranges.run(args)
    return draw_sweep(args, format, swept.store, swept.name, args.model), swept.failure
end

local function draw_stored(args, format)
    solving.refuse_flags(args, "there is no model to solve")
    asking.refuse_flags(args, "there is no model to solve")
    if subject.names_agents(args) or args.reward or args.no_reward or args.const[1]
        or wants_instance(args) or ranges.given(args) then
        common.usage_error("agents, rewards, constants, --name, --strategy, --map and the figures "
            .. "routes and arrival need a model")
    end
    local store <close> = stored.open(args)
    return draw_sweep(args, format, store, args.sweep)
end

function report.run(args)
    local output, format = output_of(args)
    if args.model and args.sweep then
        common.usage_error("--sweep cannot be combined with a model")
    end
    guard.file(args, output, args.strategy)
    local draw = not args.model and draw_stored or ranges.given(args) and draw_ranges
        or draw_instance
    local answer = { output = output, format = format }
    local content, failure = draw(args, format, answer)
    common.need(mssp.write_file(output, content))
    return answer, function()
        return ("Wrote %s."):format(output)
    end, failure
end

return report
