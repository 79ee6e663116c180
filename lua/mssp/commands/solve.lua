local axes = require "mssp.cli.axes"
local common = require "mssp.cli.common"
local guard = require "mssp.cli.guard"
local is_about_chance = require("mssp.question").is_about_chance
local mssp = require "mssp"
local properties = require "mssp.cli.properties"
local ranges = require "mssp.cli.ranges"
local solving = require "mssp.cli.solving"
local subject = require "mssp.cli.subject"
local summary = require "mssp.cli.summary"
local tabulate = require "mssp.cli.tabulate"
local text = require "mssp.text"
local wording = require "mssp.wording"

---@type mssp.Command
local solve = { summary = "Find a strategy, its value and a bound on the optimum." }

function solve.configure(parser)
    parser:usage("Usage: mssp solve MODEL [--agents K] [--from STATE] [--to STATES] [OPTIONS]\n"
        .. "       mssp solve MODEL --agent FROM TO [--agent FROM TO]... [OPTIONS]\n"
        .. "       mssp solve MODEL [PROPERTIES] [--prop TEXT] [--agents K] [OPTIONS]\n"
        .. "       mssp solve MODEL --const NAME=FIRST:STEP:LAST --agents 1:4 [--csv] [OPTIONS]")
    subject.add_instance(parser)
    properties.add_file(parser)
    parser:option("--bound", "Decide whether the value B is achievable; a fraction or a decimal. "
        .. "Under a deadline it is the chance that nobody arrives."):argname("B")
    parser:option("--output", "Save the strategy as JSON."):argname("FILE")
    parser:flag("--csv", "Print CSV, with a row for each point and property.")
    ranges.add_flags(parser)
    solving.add_flags(parser)
end

local function gain(answer)
    local baseline = "every agent on its own optimal route"
    if answer.baseline == math.huge then
        return ("Baseline: no finite value is known with %s"):format(baseline)
    end
    local saved = answer.baseline - answer.value
    local amount = "none"
    local less, more = "fewer steps", "more steps"
    if answer.reward then
        less, more = "sooner", "later"
    end
    if math.abs(saved) > 1e-9 * answer.baseline then
        amount = saved > 0 and text.percent(saved / answer.baseline) .. " " .. less
            or answer.value == math.huge and "none"
            or ("none, %s %s"):format(text.percent(-saved / answer.baseline), more)
    end
    return ("Gain over %s (%s): %s"):format(baseline, text.number(answer.baseline), amount)
end

--- The strategies that a lower bound speaks of, by its scope.
local RIVALS = { all = "strategy", autonomous = "autonomous profile",
    memoryless = "memoryless deterministic profile" }

local function quality(answer)
    if answer.status == "optimal" then
        return ("Optimal: no %s does better"):format(RIVALS[answer.scope])
    end
    local bound = ("no %s beats %s"):format(RIVALS[answer.scope], wording.figure {
        question = answer.question, reward = answer.reward, value = answer.lower_bound })
    return answer.question == "deadline" and "Not proven optimal; " .. bound
        or answer.gap == math.huge and "Distance from optimal: unbounded; " .. bound
        or ("Distance from optimal: at most %s; %s"):format(text.percent(answer.gap), bound)
end

local VISIBLE_GAP = 1e-4

--- Where a better bound is to be had.
local function better_bound(args, answer)
    if answer.stored_bound then
        return ("A result of %s in the store raises that bound to %s")
            :format(answer.stored_bound_solver, text.number(answer.stored_bound))
    end
    local remedy = answer.gap > VISIBLE_GAP and wording.remedy(answer)
    if remedy == "resolution" then
        return "Most of the gap is due to rounding; a finer --resolution narrows it"
    elseif remedy == "prove" and not args.prove and answer.gap < math.huge then
        return "To narrow the gap, add --prove"
            .. ((args.time_limit or args.epsilon) and "" or " with an --epsilon or a --time-limit")
    end
end

local function verdict(answer, too_close)
    local measure = answer.question == "deadline"
        and " on the chance that " .. wording.too_few(answer, "arrives") or ""
    if answer.verdict == "yes" then
        return "Verdict: yes; this strategy is within the bound" .. measure
    elseif answer.verdict == "no" then
        local kind = answer.status == "infinite" and "strategy" or RIVALS[answer.scope]
        return ("Verdict: no; no %s is within the bound%s"):format(kind, measure)
    elseif too_close then
        return "Verdict: unknown; the bound is too close to the value for floating point.\n"
            .. "With --exact, the solvers coorhit and exhaustive decide it if they finish."
    end
    return "Verdict: unknown; the bound lies between the lower bound and this strategy's value"
end

--- What a property asks beyond the value.
local function property_answer(reading, answer, too_close)
    if answer.verdict == "unknown" then
        return "Verdict: unknown; the threshold " .. (too_close
            and "is too close to the value for floating point, so try --exact"
            or "lies between the lower bound and this strategy's value")
    elseif answer.verdict then
        return ("Verdict: %s; the property %s"):format(answer.verdict,
            answer.verdict == "yes" and "holds" or "does not hold")
    end
    return reading.is_of_no_arrival
        and "Value of the property, which is that chance: " .. text.number(answer.value) or nil
end

local function report(args, instance, answer, strategy, too_close)
    local lines = { summary.heading(args.model, answer) }
    lines[#lines + 1] = answer.agents_needed and wording.agents_needed(answer)
    lines[#lines + 1] = summary.value(answer)
    lines[#lines + 1] = args.bound and verdict(answer, too_close)
        or args.reading and property_answer(args.reading, answer, too_close)
    if answer.status == "infinite" then
        summary.fit(lines)
        for _, sentence in ipairs(wording.infinite(answer)) do
            lines[#lines + 1] = text.wrap(sentence, "")
        end
    else
        lines[#lines + 1] = is_about_chance(answer.question)
            and ("If %s: %s"):format(wording.BASELINE, wording.baseline(answer))
            or (answer.agents > 1 or answer.cvar) and gain(answer) or nil
        lines[#lines + 1] = quality(answer)
        lines[#lines + 1] = better_bound(args, answer)
        if answer.status == "limit" then
            lines[#lines + 1] = ("%s: this is the best strategy so far, and the bounds hold.")
                :format(answer.interrupted and "Interrupted" or "Stopped at a limit")
        end
        summary.fit(lines)
        lines[#lines + 1] = "\n" .. mssp.explain(instance, strategy)
    end
    lines[#lines + 1] = ("\nSolved%s in %s s%s."):format(
        answer.method == "deadline" and "" or " by " .. answer.method,
        text.number(answer.seconds, 3), answer.cached and " earlier; taken from the store" or "")
    lines[#lines + 1] = answer.output and ("The strategy is in %s."):format(answer.output)
    return summary.finish(lines, answer.notes)
end

--- A mistyped bound should not cost a whole solve.
local function check_bound(bound)
    local nothing_known = { status = "limit", value = math.huge, lower_bound = 0 }
    local readable, message = mssp.verdict(nothing_known, bound)
    if not readable then
        common.usage_error("--bound: " .. message)
    end
end

local function check_output(args)
    local extension = text.extension(args.output)
    if extension == "csv" or extension == "dot" or extension == "gv" then
        common.usage_error(("solve writes JSON; `mssp export` writes .%s"):format(extension))
    elseif extension == "svg" or extension == "pdf" or extension == "html" then
        common.warn(("warning: %s gets the strategy as JSON; `mssp report` draws it"):format(
            args.output))
    elseif guard.is_foreign_format(extension) then
        common.warn(("warning: %s gets the strategy as JSON, whatever its name"):format(
            args.output))
    end
    guard.file(args, args.output)
end

local function run(args)
    if args.output then
        check_output(args)
    end
    local threshold = args.bound and { threshold = args.bound }
        or (args.reading or {}).threshold and args.reading
    local instance, answer = solving.run(args, threshold)
    local model <close> = instance:model()
    if answer.status == "infinite" and model:label_hint() then
        table.insert(answer.notes, "An export for one property can make states absorbing; Storm "
            .. "exports the whole model with --buildfull.")
    end
    local too_close = answer.too_close
    answer.bound, answer.too_close = args.bound, nil
    properties.add_reading(answer, args.reading)

    local strategy = answer.strategy
    answer.strategy = nil
    local saved, failure
    if args.output then
        saved, failure = strategy:save(args.output, instance)
        answer.output = saved and args.output
    end
    return summary.add_instance(answer, instance), function()
        return report(args, instance, answer, strategy, too_close)
    end, failure
end

local function report_sweep(args, swept)
    local parts = { tabulate.text(swept.results, swept.varied, args.prove) }
    for _, entry in ipairs(swept.skipped) do
        parts[#parts + 1] = properties.describe_skipped(entry)
    end
    local tally = require("mssp.sweep").describe(swept.tally, "point") .. "."
    parts[#parts + 1] = args.no_store and tally
        or ("%s\nThey are the sweep %s in %s."):format(tally, swept.name, swept.tally.store)
    return table.concat(parts, "\n\n")
end

local function run_sweep(args)
    if args.output then
        common.usage_error("--output saves one strategy, so it cannot be combined with a range. "
            .. "For the table, add --csv and redirect it; `mssp report` draws it")
    end
    local swept <close> = ranges.run(args, run)
    local answer = { results = swept.results, varied = swept.varied, skipped = swept.skipped }
    if not args.no_store then
        answer.sweep, answer.store = swept.name, swept.tally.store
    end
    return answer, function()
        return args.csv and tabulate.csv(swept.results, swept.varied) or report_sweep(args, swept)
    end, swept.failure
end

--- A single point has a column for each parameter that a range could vary.
local function run_as_csv(args)
    local list, keys = axes.of(args), {}
    local all, _, failure = properties.run_each(run, args)
    for i, axis in ipairs(list) do
        keys[i] = axis.key
    end
    if all.results then
        table.insert(keys, 1, "property")
    end
    for _, answer in ipairs(all.results or { all }) do
        answer.parameters = axes.parameters_at(list, axes.points(list)[1])
        answer.parameters.property = answer.property and answer.property.number
    end
    return all, function()
        return tabulate.csv(all.results or { all }, keys)
    end, failure
end

--- CSV has no room for these.
local function with_remarks_on_stderr(answer, ...)
    for _, entry in ipairs(answer.skipped or {}) do
        common.warn(properties.describe_skipped(entry))
    end
    if answer.sweep then
        common.warn(("the sweep is %s in %s"):format(answer.sweep, answer.store))
    end
    return answer, ...
end

function solve.run(args)
    if args.csv and args.json then
        common.usage_error("--csv cannot be combined with --json")
    elseif args.bound then
        check_bound(args.bound)
    end
    args.will_store = true
    local is_sweep = ranges.given(args)
    if args.csv then
        return with_remarks_on_stderr((is_sweep and run_sweep or run_as_csv)(args))
    elseif is_sweep then
        return run_sweep(args)
    end
    return properties.run_each(run, args)
end

return solve
