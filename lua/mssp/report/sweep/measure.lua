--- What the y axis of a sweep's plot shows.
local solved = require "mssp.report.solved"
local text = require "mssp.text"
local wording = require "mssp.wording"

local measure = {}

---@class mssp.Measure
---@field label string With its unit.
---@field column string
---@field baseline? string The column of the baseline's value.
---@field bound? string That of a proven lower bound.
---@field logarithmic? boolean
---@field is_whole? boolean
---@field is_share? boolean A chance or a ratio.

--- A column's value, if all rows have the same.
local function shared(rows, column)
    for _, row in ipairs(rows) do
        if row[column] ~= rows[1][column] then
            return nil
        end
    end
    return rows[1][column]
end

--- Whether the jobs had to find the number of agents.
local function is_sizing(row)
    return row.given.deadline and row.given.confidence and not row.given.agents
end

--- What the rows' question asks for, as a heading.
---@param rows mssp.JobRow[] Of one section.
---@return string
function measure.question(rows)
    local first, number = rows[1], shared(rows, "question_number")
    local unit = text.unit(first.reward)
    local asked = { question = first.question, reward = first.reward, [first.question] = number,
        arrivals = shared(rows, "arrivals") or first.given.arrivals == "all" and "all" or "enough" }
    local phrase = ("%s %s, %s"):format(solved.expected(first.reward), wording.until_end(asked),
        first.question == "cap" and "capped" or "in the worst runs")
    if is_sizing(first) then
        phrase = "agents needed"
    elseif number or first.question == "time" then
        phrase = wording.question(asked)
    elseif first.question == "deadline" then
        phrase = ("chance that %s by the deadline"):format(wording.enough(asked, "arrives"))
    elseif first.question == "confidence" then
        phrase = ("time by which %s with the given confidence"):format(
            wording.enough(asked, "has arrived"))
    end
    return solved.capitalised(phrase) .. (first.question == "confidence" and " (" .. unit .. ")"
        or "") .. (first.avoided > 0 and ", with states to avoid" or "")
end

---@param rows mssp.JobRow[] Of one section.
---@param name? "answer"|"ratio"|"seconds"
---@return mssp.Measure
function measure.of(rows, name)
    local is_chance = rows[1].question == "deadline"
    if name == "seconds" then
        return { label = "Time to solve (seconds)", column = "seconds", logarithmic = true }
    elseif name == "ratio" then
        return { column = "to_baseline", is_share = true,
            label = (not is_chance and "Value" or shared(rows, "arrivals") == 1
                and "Chance that nobody arrives" or "Chance that too few arrive")
                .. " / baseline" }
    elseif name and name ~= "answer" then
        error(('y must be "answer", "ratio" or "seconds", not %s'):format(name), 0)
    end
    local label = measure.question(rows)
    return is_sizing(rows[1]) and { label = label, column = "agents_needed", is_whole = true }
        or is_chance
        and { label = label, column = "chance", baseline = "baseline_chance", is_share = true }
        or { label = label, column = "value", baseline = "baseline", bound = "lower_bound" }
end

--- The label of a parameter's axis.
---@param row mssp.JobRow
---@param name string
---@return string
function measure.x_label(row, name)
    return (name == "deadline" or name == "cap" or name == "resolution")
        and ("%s (%s)"):format(name, text.unit(row.reward)) or name
end

return measure
