--- The page for one solved instance.
local arguments = require "mssp.arguments"
local chart = require "mssp.report.chart"
local html = require "mssp.report.html"
local map = require "mssp.report.map"
local mssp = require "mssp"
local text = require "mssp.text"

local LIMITS = { time_limit = 20 }
local MOST_NUMBERS, MOST_POINTS, NEARLY_ALL = 1 << 22, 500, 0.002

local function facts_of(result)
    local gain = 1 - result.value / result.baseline
    return html.facts {
        { "expected steps", text.number(result.value) },
        { "each agent on its own optimum", text.number(result.baseline) },
        { "gain", gain > 1e-9 and gain < 1 and text.percent(gain) or "-" },
        { "proven lower bound", text.number(result.lower_bound) },
        { "gap, at most", result.gap < math.huge and text.percent(result.gap) or "-" },
        { "by " .. result.solver, result.status },
    }
end

--- The steps during which arrival becomes likely.
local function window_of(curves, steps)
    local first, last = steps, 0
    for _, curve in ipairs(curves) do
        for step = 0, steps do
            first = curve[step] < 1 - 1e-9 and math.min(first, step) or first
            last = curve[step] > curve[steps] + NEARLY_ALL and math.max(last, step + 1) or last
        end
    end
    first = math.max(math.min(first, last) - 2, 0)
    return first, math.min(math.max(last + 1, first + 4), steps)
end

local function points_of(curve, first, last)
    local points = {}
    for step = first, last, (last - first) // MOST_POINTS + 1 do
        points[#points + 1] = { step, 1 - curve[step] }
    end
    return points
end

local function arrival_chart(instance, result)
    local scale = result.baseline < math.huge and result.baseline or result.value
    local steps = math.floor(math.min(5 * scale + 20, MOST_NUMBERS // (instance:agents() + 1)))
    local baseline = mssp.solve(instance, { solver = "lp", store = false })
    local curves, series, missing = {}, {}, {}
    local function add(name, colour, dashed, curve, message)
        if curve then
            curves[#curves + 1], series[#series + 1] =
                curve, { name = name, colour = colour, dashed = dashed }
        else
            missing[#missing + 1] = html.element("p", ("Not drawn: %s; %s."):format(name, message))
        end
    end
    add("Bound: no strategy is above it", "#586374", true,
        mssp.survival_bound(instance, steps, LIMITS))
    add("Each agent on its own optimum", html.colour(2), false,
        mssp.survival(instance, assert(baseline).strategy, steps, LIMITS))
    add("This strategy", html.colour(1), false,
        mssp.survival(instance, result.strategy, steps, LIMITS))
    local first, last = window_of(curves, steps)
    for i, curve in ipairs(curves) do
        series[i].points = points_of(curve, first, last)
    end
    return chart.draw { title = "Chance that someone has arrived", x_label = "step", width = 1000,
        y_label = "chance", steps = true, series = series } .. table.concat(missing)
end

---@param instance mssp.Instance
---@param result mssp.Result
---@param options? {title: string?, map: string[]?}
---@return string
return function(instance, result, options)
    options = arguments.check(options, { "title", "map" })
    arguments.check_fit(instance, arguments.table(result, "the result").strategy)
    if result.instance ~= instance:hash() then
        error("the result is for other starts or targets than the instance has", 0)
    end
    local model <close> = instance:model()
    local markup = { facts_of(result) }
    if result.status ~= "infinite" then
        markup[2] = map.draw(instance, result.strategy, options.map)
        markup[3] = arrival_chart(instance, result)
        markup[4] = html.element("h2", "The strategy")
            .. html.element("pre", mssp.explain(instance, result.strategy))
    end
    for _, notes in ipairs { model:notes(), result.notes } do
        for _, note in ipairs(notes) do
            markup[#markup + 1] = html.element("p", "Note: " .. note)
        end
    end
    markup[#markup + 1] = html.element("small", ("%s, %s, %s; instance %s"):format(
        text.count(model:states(), "state"), text.count(model:choices(), "choice"),
        text.count(model:transitions(), "transition"), instance:hash()))
    return html.page(("%s, %s"):format(options.title or "Instance",
        text.count(instance:agents(), "agent")), markup)
end
