--- The figure of the agents' routes beside the baseline's: on a map if the model has
--- coordinates, and otherwise as a graph.
local graph = require "mssp.report.routes.graph"
local lines = require "mssp.report.routes.lines"
local map = require "mssp.report.routes.map"
local places = require "mssp.report.routes.places"
local text = require "mssp.text"

--- A row for each state of each route, with the move that is made there.
local function data_of(instance, routes, geography)
    local model <close> = instance:model()
    local rows = {}
    local columns =
        { "route", "agents", "plans", "move", "state", "action", "probability", "duration" }
    if geography then
        columns[9], columns[10] = geography.across.name, geography.up.name
    end
    for _, route in ipairs(routes) do
        local agents, state = text.ranges(route.agents), route.start
        for move = 0, #route.legs do
            local leg = route.legs[move + 1]
            local row = { route.strategy and "strategy" or "baseline", agents, #route.cohorts, move,
                state }
            if geography then
                row[9], row[10] = places.position(geography, model, state)
            end
            if leg then
                row[6] = model:describe_choice(state, leg.choice)
                row[7], row[8], state = leg.probability, leg.duration or 1, leg.successor
            end
            rows[#rows + 1] = row
        end
    end
    return text.distinct(columns), rows
end

local function append(list, more)
    return table.move(more, 1, #more, #list + 1, list)
end

---@param subject mssp.Solved
---@param names? string[]|false The variables that run across and up; false for a graph.
---@return mssp.Figure
return function(subject, names)
    local instance = subject.instance
    local model <close> = instance:model()
    local geography = names ~= false and places.of(model, names) or nil
    local figure, routes = { heading = "Routes" }, lines.of(subject)
    function figure.draw(scene)
        local drawn, left_out = lines.drawn(routes)
        local symbols, remarks, split =
            (geography and map or graph).draw(scene, instance, drawn, geography)
        local notes = append(lines.notes(split or drawn), remarks)
        notes[#notes + 1] = left_out
        notes[#notes + 1] = subject.baseline_failure
            and ("The baseline is not drawn: %s."):format(subject.baseline_failure)
        return append(lines.legend(split or drawn), symbols), notes
    end
    function figure.data()
        return data_of(instance, routes, geography)
    end
    return figure
end
