--- The page for a sweep: values over the baseline, and times, by size and by agents. Values of
--- different questions or rewards do not compare, so each has a section.
local chart = require "mssp.report.chart"
local html = require "mssp.report.html"
local text = require "mssp.text"
local wording = require "mssp.wording"

local LISTED_FAILURES, CLOCK_RESOLUTION = 50, 1e-6
local PLURALS = { cap = "Caps", confidence = "Confidences", deadline = "Deadlines" }

--- A setting is a solver with those of its options, but for the seed, that the rows do not share.
local ROWS = [[
WITH chosen AS (%s),
options AS (SELECT DISTINCT solver, options FROM chosen),
varying AS (
    SELECT solver, key FROM options AS o, json_each(options) WHERE key NOT IN ('seed', 'solver')
    GROUP BY solver, key HAVING count(DISTINCT value) > 1
        OR count(*) < (SELECT count(*) FROM options WHERE solver = o.solver))
SELECT *, solver || coalesce((SELECT group_concat(' ' || key || '=' || value, '')
    FROM json_each(chosen.options) WHERE (solver, key) IN varying), '') AS setting
FROM chosen ORDER BY setting]]

local COLUMNS = [[SELECT solver, options, status, agents, states, gap, seconds, value, chance,
    question, question_number, reward, avoided, ]]
local JOBS = COLUMNS .. "to_baseline, parameters, message FROM jobs WHERE experiment = ?"
local RESULTS = COLUMNS .. "value / baseline AS to_baseline FROM results"

--- The title and the axis of each column that is drawn.
local MEASURES = {
    to_baseline = { "Value", "mean value / baseline" },
    seconds = { "Time", "mean seconds" },
    value = { "Value", "mean value" },
    chance = { "Chance of arriving", "mean chance" },
}

local function is_finite(value)
    return value and value < math.huge
end

local function mean(rows, column)
    local sum, count = 0, 0
    for _, row in ipairs(rows) do
        if is_finite(row[column]) then
            sum, count = sum + row[column], count + 1
        end
    end
    return count > 0 and sum / count or nil
end

--- Lists of rows in ascending order of their `key`, which is that column.
local function grouped(rows, column)
    local groups, by_key = {}, {}
    for _, row in ipairs(rows) do
        local key = row[column]
        if not by_key[key] then
            by_key[key] = { key = key }
            groups[#groups + 1] = by_key[key]
        end
        table.insert(by_key[key], row)
    end
    table.sort(groups, function(a, b)
        return a.key < b.key
    end)
    return groups
end

local function plot(settings, x, y, x_label)
    local series, is_time = {}, y == "seconds"
    for i, setting in ipairs(settings) do
        series[i] = { name = setting.key, colour = html.colour(i), dashed = i > html.colours(),
            points = {} }
        for _, group in ipairs(grouped(setting, x)) do
            local average = mean(group, y)
            if average then
                table.insert(series[i].points,
                    { group.key, is_time and math.max(average, CLOCK_RESOLUTION) or average })
            end
        end
    end
    return chart.draw { title = ("%s by %s"):format(MEASURES[y][1], x_label or x), width = 484,
        x_label = x_label or x, y_label = MEASURES[y][2], fractional = x == "question_number",
        logarithmic = is_time, series = series }
end

local function overview(settings)
    local function shown(value, spell)
        return value and spell(value, 3) or "-"
    end
    local rows = { { "Solver", "Results", "Optimal", "Cut short", "Mean value / baseline",
        "Mean gap", "Mean seconds" } }
    for i, setting in ipairs(settings) do
        local statuses = {}
        for _, group in ipairs(grouped(setting, "status")) do
            statuses[group.key] = #group
        end
        rows[i + 1] = { setting.key, #setting, statuses.optimal or 0, statuses.limit or 0,
            shown(mean(setting, "to_baseline"), text.percent),
            shown(mean(setting, "gap"), text.percent),
            shown(mean(setting, "seconds"), text.number) }
    end
    return html.table(rows)
end

--- The rows of a section differ at most in the question's number, unless that is infinite.
local function section_key(row)
    return ("%s %s %s %q"):format(row.question, row.question_number == math.huge, row.avoided > 0,
        row.reward or "")
end

local function heading(rows, numbers)
    local first, avoiding = rows[1], rows[1].avoided > 0 and ", with states to avoid" or ""
    if #numbers > 1 then
        return ("%s from %s to %s; time in %s%s"):format(PLURALS[first.question],
            text.number(numbers[1].key), text.number(numbers[#numbers].key),
            text.unit(first.reward), avoiding)
    end
    local asked = { question = first.question, reward = first.reward }
    asked[first.question] = first.question_number
    return ("The %s%s%s"):format(wording.question(asked),
        first.question == "confidence" and ", in " .. text.unit(first.reward) or "", avoiding)
end

local function section(rows)
    local kind, settings = rows[1].question, grouped(rows, "setting")
    local numbers = rows[1].question_number and grouped(rows, "question_number") or {}
    return table.concat({ html.element("h2", heading(rows, numbers)), overview(settings),
        '<div class="charts">',
        plot(settings, "agents", "to_baseline"), plot(settings, "states", "to_baseline"),
        plot(settings, "agents", "seconds"), plot(settings, "states", "seconds"),
        #numbers > 1 and plot(settings, "question_number",
            kind == "deadline" and "chance" or "value", kind) or "", "</div>" }, "\n")
end

local function failures_of(failed)
    local rows = { { "Parameters", "Options", "Message" } }
    for i = 1, math.min(#failed, LISTED_FAILURES) do
        rows[i + 1] = { failed[i].parameters, failed[i].options, failed[i].message }
    end
    return #failed == 0 and ""
        or html.element("h2", text.count(#failed, "failed job")) .. html.table(rows)
end

---@param store mssp.Store
---@param experiment? string By default, every result in the store.
---@return string?
---@return string? message
return function(store, experiment)
    local rows, message = store:query(ROWS:format(experiment and JOBS or RESULTS), { experiment })
    if not rows or #rows == 0 then
        return nil, message or ("%s has no %s"):format(store:path(),
            experiment and ("sweep called '%s'"):format(experiment) or "results")
    end
    local solved, failed = {}, {}
    for _, row in ipairs(rows) do
        row.section = row.status ~= "failed" and section_key(row)
        table.insert(row.status == "failed" and failed or solved, row)
    end
    local markup = {}
    for i, alike in ipairs(grouped(solved, "section")) do
        markup[i] = section(alike)
    end
    markup[#markup + 1] = failures_of(failed)
    return html.page(experiment and "Sweep " .. experiment or "Results in " .. store:path(), markup)
end
