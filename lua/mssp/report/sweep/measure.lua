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

--- The question's number, if all rows have the same.
local function shared_number(rows)
    for _, row in ipairs(rows) do
        if row.question_number ~= rows[1].question_number then
            return nil
        end
    end
    return rows[1].question_number
end

--- Whether the jobs had to find the number of agents.
local function is_sizing(row)
    return row.given.deadline and row.given.confidence and not row.given.agents
end

--- What the rows' question asks for, as a heading.
---@param rows mssp.JobRow[] Of one section.
---@return string
function measure.question(rows)
    local first, number = rows[1], shared_number(rows)
    local unit = text.unit(first.reward)
    local phrase
    if is_sizing(first) then
        phrase = "agents needed"
    elseif number or first.question == "time" then
        phrase = wording.question { question = first.question, reward = first.reward,
            [first.question] = number }
    else
        phrase = first.question == "deadline" and "chance that someone arrives by the deadline"
            or first.question == "cap"
            and solved.expected(first.reward) .. " to the first arrival, capped"
            or "time by which someone has arrived with the given confidence"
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
            label = (is_chance and "Chance that nobody arrives" or "Value") .. " / baseline" }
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
