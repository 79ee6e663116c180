--- The page for one solved instance.
local arguments = require "mssp.arguments"
local chart = require "mssp.report.chart"
local html = require "mssp.report.html"
local map = require "mssp.report.map"
local mssp = require "mssp"
local question = require "mssp.question"
local survival = require("mssp.parts").survival
local text = require "mssp.text"
local timings = require "mssp.timing"
local wording = require "mssp.wording"

local LIMITS = { time_limit = 20 }
local MOST_TICKS, MOST_POINTS, NEARLY_ALL = 1 << 20, 500, 0.002
--- The curves stop at MOST_TICKS, which fine ticks can reach early.
local MUCH_LEFT = 0.05
--- Shown for an infinite deadline where the expected time is infinite too.
local TICKS_WITHOUT_SCALE = 1000
local SERIES = {
    { name = "Bound: no strategy is above it", colour = "#586374", dashed = true },
    { name = "Each agent on its own optimum", colour = html.colour(2) },
    { name = "This strategy", colour = html.colour(1) },
}

local function chance_facts(result)
    local facts = { { wording.question(result), wording.figure(result) },
        { "if " .. wording.BASELINE, wording.baseline(result) } }
    facts[#facts + 1] = result.question == "deadline"
        and { "chance that nobody does", text.number(result.value) } or nil
    facts[#facts + 1] = { "status", result.status }
    return html.facts(facts)
end

local function facts_of(result, unit)
    if question.is_about_chance(result.question) then
        return chance_facts(result)
    end
    local gain = 1 - result.value / result.baseline
    return html.facts {
        { (result.cap or result.avoided) and wording.question(result) or "expected " .. unit,
            text.number(result.value) },
        { "each agent on its own optimum", text.number(result.baseline) },
        { "gain", gain > 1e-9 and gain < 1 and text.percent(gain) or "-" },
        { "proven lower bound", text.number(result.lower_bound) },
        { "gap, at most", result.gap < math.huge and text.percent(result.gap) or "-" },
        { "by " .. result.solver, result.status },
    }
end

--- The tick by which the curves have all but reached their last values.
local function end_of(curves, steps)
    local last = 0
    for _, curve in pairs(curves) do
        local step = steps
        while step > last and curve[step - 1] <= curve[steps] + NEARLY_ALL do
            step = step - 1
        end
        last = step
    end
    return last
end

--- The first tick, up to `last`, by which someone may have arrived.
local function start_of(curves, last)
    local first = last
    for _, curve in pairs(curves) do
        local step = 0
        while step < first and curve[step] >= 1 - 1e-9 do
            step = step + 1
        end
        first = step
    end
    return first
end

--- Of thousands of ticks, those at which the chance has changed, to the width of a line.
local function points_of(curve, timing, first, last)
    local points, stride = {}, (last - first) // MOST_POINTS + 1
    for step = first, last + stride - 1, stride do
        local tick = math.min(step, last)
        if tick == first or tick == last or 1 - curve[tick] ~= points[#points][2] then
            points[#points + 1] = { timing:time(tick), 1 - curve[tick] }
        end
    end
    return points
end

--- How far the curves may be of interest, as a time.
local function reach_of(result, fastest)
    local usual = fastest and fastest.value < math.huge and 5 * fastest.value or nil
    if result.question == "deadline" then
        return result.deadline < math.huge and math.min(2 * result.deadline, usual or math.huge)
            or usual or TICKS_WITHOUT_SCALE * result.tick
    elseif result.question == "confidence" then
        return 2 * result.value
    end
    return result.cap or 5 * (result.baseline < math.huge and result.baseline or result.value)
end

--- Each agent on its own optimum, which under a deadline or a confidence is for the expected time.
local function baseline_of(instance, result)
    local on_average <close> = question.is_about_chance(result.question)
        and question.apply(instance, { avoid = instance:question().avoid }) or nil
    return mssp.solve(on_average or instance, { solver = "lp", store = false })
end

--- The curves in the order of SERIES, why some are missing, and the ticks to show. The bound costs
--- a pass over the whole model for each tick, so it is computed only as far as it is shown.
local function curves_of(instance, result)
    local baseline, failure = baseline_of(instance, result)
    local steps = math.floor(math.min(reach_of(result, baseline) / instance:tick() + 20,
        MOST_TICKS))
    if result.cap then -- from the cap on, the curves count everyone as arrived
        steps = math.max(math.min(steps, math.floor(result.cap / instance:tick()) - 1), 0)
    end
    local curves, messages = {}, {}
    if baseline then
        curves[2], messages[2] = survival(instance, baseline.strategy, steps, LIMITS, true)
    else
        messages[2] = failure
    end
    curves[3], messages[3] = survival(instance, result.strategy, steps, LIMITS, true)
    local settled = next(curves) and end_of(curves, steps) or steps
    local last = math.min(settled + 4, steps)
    curves[1], messages[1] = mssp.survival_bound(instance, last, LIMITS)
    local first = start_of(curves, settled)
    first = math.max(first - 2 - (settled - first) // 50, 0)
    return curves, messages, first, math.min(math.max(settled + 1, first + 4), last)
end

local function arrival_chart(instance, timing, result)
    local curves, messages, first, last = curves_of(instance, result)
    local series, remarks = {}, {}
    for i, style in ipairs(SERIES) do
        if curves[i] then
            series[#series + 1] = { name = style.name, colour = style.colour, dashed = style.dashed,
                points = points_of(curves[i], timing, first, last) }
        else
            remarks[#remarks + 1] =
                html.element("p", ("Not drawn: %s; %s."):format(style.name, messages[i]))
        end
    end
    if curves[3] and curves[3][last] > MUCH_LEFT then
        remarks[#remarks + 1] = html.element("p", ("Where the chart ends, the chance that nobody "
            .. "has arrived is still %s."):format(text.percent(curves[3][last])))
    end
    if instance:is_rounded() then
        remarks[#remarks + 1] = html.element("small", ("The curves are for durations rounded to "
            .. "ticks of %s."):format(timing:amount(instance:tick())))
    end
    return chart.draw { title = "Chance that someone has arrived", width = 1000, steps = true,
        x_label = timing.is_timed and timing.unit or "step", fractional = timing.is_timed,
        y_label = "chance", series = series } .. table.concat(remarks)
end

---@param instance mssp.Instance
---@param result mssp.Result
---@param options? {title: string?, map: string[]?}
---@return string
return function(instance, result, options)
    options = arguments.check(options, { "title", "map" })
    arguments.check_fit(instance, arguments.table(result, "the result").strategy)
    if result.instance ~= instance:hash() then
        error("the result is for other starts or targets than the instance has, or another "
            .. "question", 0)
    end
    local model <close> = instance:model()
    local timing = timings.of(instance, model)
    local markup = { facts_of(result, timing.unit) }
    markup[#markup + 1] = result.agents_needed and html.element("p", wording.agents_needed(result))
    if result.status == "infinite" then
        markup[#markup + 1] = html.element("p", table.concat(wording.infinite(result), " "))
    else
        markup[#markup + 1] = map.draw(instance, result.strategy, options.map)
        markup[#markup + 1] = arrival_chart(instance, timing, result)
        markup[#markup + 1] = html.element("h2", "The strategy")
            .. html.element("pre", mssp.explain(instance, result.strategy))
    end
    for _, notes in ipairs { model:notes(), result.notes } do
        for _, note in ipairs(notes) do
            markup[#markup + 1] = html.element("p", "Note: " .. note)
        end
    end
    markup[#markup + 1] = html.element("small", ("%s, %s, %s; %sinstance %s"):format(
        text.count(model:states(), "state"), text.count(model:choices(), "choice"),
        text.count(model:transitions(), "transition"),
        timing.is_timed and ("ticks of %s; "):format(timing:amount(instance:tick())) or "",
        instance:hash()))
    return html.page(("%s, %s"):format(options.title or "Instance",
        text.count(instance:agents(), "agent")), markup)
end
