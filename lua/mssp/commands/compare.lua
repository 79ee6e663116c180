local clock = require "mssp.cli.clock"
local common = require "mssp.cli.common"
local flags = require "mssp.cli.flags"
local is_about_chance = require("mssp.question").is_about_chance
local mssp = require "mssp"
local progress = require "mssp.cli.progress"
local subject = require "mssp.cli.subject"
local summary = require "mssp.cli.summary"
local text = require "mssp.text"
local wording = require "mssp.wording"

---@type mssp.Command
local compare = { summary = "Run every solver, and bound the price of autonomy." }

function compare.configure(parser)
    parser:usage("Usage: mssp compare MODEL [--agents K] [--from STATE] [--to STATES] [OPTIONS]")
    parser:epilog("Unless --time-limit is given, each solver gets 10 seconds.")
    subject.add_instance(parser)
    require("mssp.cli.properties").add_file(parser)
    local offered = {}
    for _, option in ipairs(mssp.options()) do
        offered[option.name] = option.name ~= "solver" and option.name ~= "exact"
    end
    flags.add_options(parser, offered)
    flags.add_store(parser)
end

local function row_of(result)
    if result.error then
        return { result.solver, result.error }
    end
    local ratio = result.value / result.baseline
    return { result.solver, wording.figure(result),
        ratio < math.huge and text.number(ratio, 4) or "-", text.number(result.lower_bound),
        result.status,
        text.number(result.seconds, 3) .. (result.cached and " (stored)" or "") }
end

--- Rounds outwards, so that the interval as printed still holds.
local function price_line(price)
    if not price then
        return "The price of autonomy is undefined: no strategy with a finite value was found."
    end
    local lower = text.number(math.floor(price.lower * 1e6) / 1e6, 15)
    local upper = text.number(math.ceil(price.upper * 1e6) / 1e6, 15)
    return "Price of autonomy (best autonomous value / best coordinated value): "
        .. (lower == upper and lower or ("between %s and %s"):format(lower, upper))
end

local function report_one_method(args, answer)
    local result = answer.results[1]
    local lines = { summary.heading(args.model, answer) }
    lines[#lines + 1] = answer.agents_needed and wording.agents_needed(answer)
    lines[#lines + 1] = result.error or ("%s\nIf %s: %s"):format(summary.value(result),
        wording.BASELINE, wording.baseline(result))
    lines[#lines + 1] = ("\nOne method answers a %s, whatever the solver, and coordination adds "
        .. "nothing."):format(answer.question)
    lines[#lines + 1] = price_line(answer.price_of_autonomy)
    return summary.finish(lines, answer.notes)
end

local function report(args, answer)
    if is_about_chance(answer.question) then
        return report_one_method(args, answer)
    end
    local asked = (answer.cap or answer.cvar or answer.avoided or answer.arrivals > 1)
        and ("Values are the %s.\n\n"):format(wording.question(answer)) or ""
    local rows = {
        { "solver", text.unit(answer.reward), "over lp", "lower bound", "status", "seconds" } }
    for i, result in ipairs(answer.results) do
        rows[i + 1] = row_of(result)
    end
    return summary.finish({ summary.heading(args.model, answer), asked .. text.columns(rows), "",
        price_line(answer.price_of_autonomy) }, answer.notes)
end

function compare.run(args)
    local options = flags.options(args)
    local instance, size = subject.instance(args, options)
    common.need(flags.use_store(args))
    local answer = progress.during(options, common.checked, mssp.compare, instance, options)
    answer.agents_needed, answer.confidence = size.agents_needed, size.confidence
    local warning
    for _, result in ipairs(answer.results) do
        result.strategy = nil
        warning = warning or (result.warnings or {})[1]
    end
    if warning then
        common.warn("warning: " .. warning)
    end
    answer.notes = { clock.unused(instance) }
    if #answer.results > 1 and instance:is_rounded() and instance:resolution()
        and instance:agents() > 1 then
        table.insert(answer.notes, ("Durations are rounded to ticks of %s. The row of coorhit is "
            .. "about the rounded model, so the price does not rest on it.")
            :format(instance:clock().tick))
    end
    return summary.add_instance(answer, instance), function()
        return report(args, answer)
    end
end

return compare
