--- A strategy as a table with one line for each move.
local csv = require "mssp.csv"
local text = require "mssp.text"

local COLUMNS = { "kind", "row", "agent", "step", "memory", "state", "choice", "action",
    "next_memory", "probability" }

local function writer(model, lines)
    local variables = model:variables()
    local headings = table.move(variables, 1, #variables, #COLUMNS + 1, { table.unpack(COLUMNS) })
    lines[1] = csv.line(text.distinct(headings))
    return function(entry)
        local cells, values = {}, model:values(entry.state)
        entry.action = model:action(entry.state, entry.choice)
        for i, column in ipairs(COLUMNS) do
            cells[i] = entry[column]
        end
        for i, name in ipairs(variables) do
            cells[#COLUMNS + i] = values[name]
        end
        lines[#lines + 1] = csv.line(cells, #COLUMNS + #variables)
    end
end

local function write_plan(write, model, strategy, agent)
    local plan = strategy:plan(agent)
    for state = 0, model:states() - 1 do
        for memory = 0, plan.memory - 1 do
            for _, move in ipairs(strategy:moves(agent, state, plan.horizon, memory)) do
                write { kind = "rule", agent = agent, memory = memory, state = state,
                    choice = move.choice, next_memory = move.memory,
                    probability = move.probability }
            end
        end
    end
    for _, departure in ipairs(strategy:departures(agent)) do
        departure.kind, departure.agent, departure.probability = "departure", agent, 1
        write(departure)
    end
end

---@param strategy mssp.Strategy
---@return string
return function(strategy)
    local model <close> = strategy:model()
    local lines = {}
    local write = writer(model, lines)
    for row = 1, strategy:rows() do
        local states, choices = strategy:row(row)
        for agent, state in ipairs(states) do
            write { kind = "table", row = row, agent = agent, state = state,
                choice = choices[agent], probability = 1 }
        end
    end
    for agent = 1, strategy:agents() do
        write_plan(write, model, strategy, agent)
    end
    return table.concat(lines, "\n") .. "\n"
end
