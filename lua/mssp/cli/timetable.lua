--- When an agent's move in one configuration is another than at time 0, for `lookup`.
local text = require "mssp.text"

local timetable = {}

local SPANS_LISTED = 6

--- Steps or ticks in a row at which an agent makes the same moves. Without `last_step` they never end.
---@class mssp.Period
---@field first_step integer
---@field last_step? integer
---@field first_time number In the reward's unit, or in steps.
---@field last_time? number
---@field moves mssp.Move[]

local function table_changes(strategy)
    local steps = {}
    for row = 1, strategy:is_clocked() and strategy:rows() or 0 do
        local step = strategy:row_tick(row)
        steps[step], steps[step + 1] = true, true
    end
    return steps
end

--- Returns a function that lists the steps at which an agent's move in a state may change.
---@param strategy mssp.Strategy
---@return fun(agent: integer, state: integer): integer[]
function timetable.changes(strategy)
    local of_table, of_plan = table_changes(strategy), {}
    return function(agent, state)
        local id, steps, sorted = strategy:plan(agent).id, {}, {}
        of_plan[id] = of_plan[id] or strategy:departure_ranges(agent)
        for _, range in ipairs(of_plan[id]) do
            if range.state == state then
                steps[range.first], steps[range.last + 1] = true, true
            end
        end
        for step in pairs(of_table) do
            steps[step] = true
        end
        for step in pairs(steps) do
            sorted[#sorted + 1] = step
        end
        table.sort(sorted)
        return sorted
    end
end

local function key_of(moves)
    local parts = {}
    for i, move in ipairs(moves) do
        parts[i] = ("%d %d %a"):format(move.choice, move.memory, move.probability)
    end
    return table.concat(parts, ",")
end

--- The periods in which the moves are not those of step 0.
---@param changes integer[] Between these steps the moves stay the same.
---@param moves_at fun(step: integer): mssp.Move[]
---@param time_of fun(step: integer): number
---@return mssp.Period[]
function timetable.other_periods(changes, moves_at, time_of)
    local periods, usual, open = {}, key_of(moves_at(0)), nil
    for _, step in ipairs(changes) do
        local moves = moves_at(step)
        if open and key_of(moves) ~= key_of(open.moves) then
            open.last_step, open.last_time, open = step - 1, time_of(step - 1), nil
        end
        if not open and key_of(moves) ~= usual then
            open = { first_step = step, first_time = time_of(step), moves = moves }
            periods[#periods + 1] = open
        end
    end
    return periods
end

local function describe_spans(periods, reward)
    local closed, open = {}, nil
    for _, period in ipairs(periods) do
        local first = text.number(period.first_time, 10)
        if not period.last_step then
            open = reward and ("from %s %s on"):format(first, text.unit(reward))
                or ("from step %s on"):format(first)
        else
            closed[#closed + 1] = period.last_step == period.first_step and first
                or first .. " to " .. text.number(period.last_time, 10)
        end
    end
    if #closed == 0 then
        return open
    end
    local spans = #closed <= SPANS_LISTED and table.concat(closed, ", ")
        or ("%s, ..., %s"):format(table.concat(closed, ", ", 1, SPANS_LISTED - 1), closed[#closed])
    return (reward and ("at %s %s"):format(spans, text.unit(reward))
        or (spans:find(" ") and "at steps " or "at step ") .. spans)
        .. (open and ", and " .. open or "")
end

--- A line for each of the other moves, such as "hop at steps 1 to 6, 9, and from step 12 on".
---@param periods mssp.Period[]
---@param reward string?
---@param name_of fun(moves: mssp.Move[]): string
---@return string[]
function timetable.describe(periods, reward, name_of)
    local names, by_name = {}, {}
    for _, period in ipairs(periods) do
        local name = name_of(period.moves)
        names[#names + 1] = not by_name[name] and name or nil
        by_name[name] = by_name[name] or {}
        table.insert(by_name[name], period)
    end
    local lines = {}
    for i, name in ipairs(names) do
        lines[i] = name .. " " .. describe_spans(by_name[name], reward)
    end
    return lines
end

return timetable
