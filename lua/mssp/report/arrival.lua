--- The figure of the chance that someone has arrived, over time.
local chart = require "mssp.report.draw.chart"
local mssp = require "mssp"
local solved = require "mssp.report.solved"
local style = require "mssp.report.draw.style"
local survival = require("mssp.parts").survival
local text = require "mssp.text"
local timings = require "mssp.timing"
local wording = require "mssp.wording"

local MOST_TICKS, MOST_POINTS, NEARLY_ALL = 1 << 20, 400, 0.002
--- The curves stop at MOST_TICKS, which fine ticks can reach early.
local MUCH_LEFT = 0.05
--- Shown for an infinite deadline where the expected time is infinite too.
local TICKS_WITHOUT_SCALE = 1000
local SERIES = {
    { name = "This strategy", column = "strategy", line = style.STRATEGY },
    { name = solved.BASELINE, column = "baseline", line = style.BASELINE },
    { name = "Bound: no strategy is above it", column = "bound", line = style.BOUND },
}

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
    if result.question == "deadline" and result.deadline < math.huge then
        return math.min(2 * result.deadline, usual or math.huge)
    elseif result.question == "deadline" or result.value == math.huge then
        return usual or TICKS_WITHOUT_SCALE * result.tick
    elseif result.question == "confidence" then
        return 2 * result.value
    end
    return result.cap or math.max(usual or 0, 5 * result.value)
end

--- The curves in the order of SERIES, why some are missing, and the ticks to show. The bound costs
--- a pass over the whole model for each tick, so it is computed only as far as it is shown.
local function curves_of(subject)
    local instance, result, baseline = subject.instance, subject.result, subject.baseline
    local steps = math.floor(math.min(reach_of(result, baseline) / instance:tick() + 20,
        MOST_TICKS))
    if result.cap then -- from the cap on, the curves count everyone as arrived
        steps = math.max(math.min(steps, math.floor(result.cap / instance:tick()) - 1), 0)
    end
    local curves, messages = {}, { [2] = subject.baseline_failure }
    curves[1], messages[1] = survival(instance, result.strategy, steps, subject.limits(), true)
    if baseline then
        curves[2], messages[2] =
            survival(instance, baseline.strategy, steps, subject.limits(), true)
    end
    local settled = next(curves) and end_of(curves, steps) or steps
    local last = math.min(settled + 4, steps)
    curves[3], messages[3] = mssp.survival_bound(instance, last, subject.limits())
    local first = start_of(curves, settled)
    first = math.max(first - 2 - (settled - first) // 50, 0)
    return curves, messages, first, math.min(math.max(settled + 1, first + 4), last)
end

local function notes_on(instance, timing, curves, messages, last)
    local notes = {}
    for i, series in ipairs(SERIES) do
        notes[#notes + 1] = not curves[i]
            and ("The %s is not drawn: %s."):format(series.column, messages[i]) or nil
    end
    if curves[1] and curves[1][last] > MUCH_LEFT then
        notes[#notes + 1] = ("Where the chart ends, the chance that %s is still %s."):format(
            wording.too_few(instance:question(), "has arrived"), text.percent(curves[1][last]))
    end
    if instance:is_rounded() then
        notes[#notes + 1] = ("The curves are for durations rounded to ticks of %s."):format(
            timing:amount(instance:tick()))
    end
    return notes
end

--- A row for the first and the last tick, and for each at which a chance changes.
local function rows_of(curves, timing, last)
    local rows = {}
    for tick = 0, last do
        local row, is_new = { timing:time(tick) }, tick == 0 or tick == last
        for i, curve in pairs(curves) do
            row[i + 1], is_new = 1 - curve[tick], is_new or curve[tick] ~= curve[tick - 1]
        end
        rows[#rows + 1] = is_new and row or nil
    end
    return rows
end

---@param subject mssp.Solved
---@return mssp.Figure
return function(subject)
    local model <close> = subject.instance:model()
    local timing = timings.of(subject.instance, model)
    local curves, messages, first, last = curves_of(subject)
    local figure = { heading = "Chance that " .. wording.enough(subject.result, "has arrived") }
    local legend, series = {}, {}
    for i, entry in ipairs(SERIES) do
        if curves[i] then
            legend[#legend + 1] = entry
            series[#series + 1] = { name = entry.name, line = entry.line,
                points = points_of(curves[i], timing, first, last) }
        end
    end
    function figure.draw(scene)
        if series[1] then
            chart.draw(scene, { { x_label = ("Time (%s)"):format(timing.unit), steps = true,
                y_label = figure.heading, y_values = { 0 }, series = series } })
        end
        return legend, notes_on(subject.instance, timing, curves, messages, last)
    end
    function figure.data()
        return { "time", SERIES[1].column, SERIES[2].column, SERIES[3].column },
            rows_of(curves, timing, last)
    end
    return figure
end
