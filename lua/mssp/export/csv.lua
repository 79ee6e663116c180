--- A strategy as a table with one line for each move.
local csv = require "mssp.csv"
local text = require "mssp.text"
local timings = require "mssp.timing"

--- A line says when a move is made, and then which.
local WHEN = { "kind", "row", "agent", "step" }
local WHEN_TIMED = { "kind", "row", "agent", "from", "to", "elapsed", "unit" }
local WHICH = { "memory", "state", "choice", "action", "next_memory", "probability" }

local function cells_of(entry, columns)
    local cells = {}
    for i, column in ipairs(columns) do
        cells[i] = entry[column]
    end
    return cells
end

local Sheet = {}
Sheet.__index = Sheet

local function new_sheet(model, timing)
    local when, variables, headings = timing.is_timed and WHEN_TIMED or WHEN, model:variables(), {}
    for _, names in ipairs { when, WHICH, variables } do
        table.move(names, 1, #names, #headings + 1, headings)
    end
    return setmetatable({ model = model, timing = timing, when_columns = when, spelled = {},
        variables = variables, lines = { csv.line(text.distinct(headings)) } }, Sheet)
end

function Sheet:when(entry)
    entry.unit = (entry.from or entry.elapsed) and self.timing.unit
    return csv.line(cells_of(entry, self.when_columns), #self.when_columns) .. ","
end

--- `move` is a move of a rule if `memory` is given. Agents share most of their moves, so each is
--- spelled only once.
function Sheet:which(state, move, memory)
    local is_plain = move.probability == 1 and (memory or 0) + (move.memory or 0) == 0
    local key = is_plain and move.choice
        and 2 * (self.model:first_choice(state) + move.choice) + (memory and 1 or 0)
    if self.spelled[key] then
        return self.spelled[key]
    end
    local cells = cells_of({ memory = memory, state = state, choice = move.choice,
        action = move.choice and self.model:action(state, move.choice), next_memory = move.memory,
        probability = move.probability }, WHICH)
    local values = self.model:values(state)
    for i, name in ipairs(self.variables) do
        cells[#WHICH + i] = values[name]
    end
    local line = csv.line(cells, #WHICH + #self.variables)
    if key then
        self.spelled[key] = line
    end
    return line
end

function Sheet:add(when, which)
    self.lines[#self.lines + 1] = when .. which
end

local function write_row(sheet, strategy, row)
    local states, choices, progress = strategy:row(row)
    local tick = strategy:row_tick(row)
    local time = tick and sheet.timing.is_timed and sheet.timing:time(tick) or nil
    for agent, state in ipairs(states) do
        local is_under_way = progress and progress[agent] > 0
        sheet:add(sheet:when { kind = "table", row = row, agent = agent, step = tick,
            from = time, to = time,
            elapsed = is_under_way and sheet.timing:time(progress[agent] - 1) or nil },
            sheet:which(state, { choice = choices[agent] or nil, probability = 1 }))
    end
end

local function write_rule(sheet, strategy, agent)
    local plan, when = strategy:plan(agent), sheet:when { kind = "rule", agent = agent }
    for state = 0, sheet.model:states() - 1 do
        for memory = 0, plan.memory - 1 do
            for _, move in ipairs(strategy:moves(agent, state, plan.horizon, memory)) do
                sheet:add(when, sheet:which(state, move, memory))
            end
        end
    end
end

local function write_departures(sheet, strategy, agent)
    local timing = sheet.timing
    for _, departure in ipairs(timing.is_timed and strategy:departure_ranges(agent)
        or strategy:departures(agent)) do
        sheet:add(sheet:when { kind = "departure", agent = agent, step = departure.step,
            from = departure.first and timing:time(departure.first),
            to = departure.last and timing:time(departure.last) },
            sheet:which(departure.state, { choice = departure.choice, probability = 1 }))
    end
end

---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@return string
return function(instance, strategy)
    local model <close> = strategy:model()
    local sheet = new_sheet(model, timings.of(instance, model))
    for row = 1, strategy:rows() do
        write_row(sheet, strategy, row)
    end
    for agent = 1, strategy:agents() do
        write_rule(sheet, strategy, agent)
        write_departures(sheet, strategy, agent)
    end
    return table.concat(sheet.lines, "\n") .. "\n"
end
