--- The figure of the agents' routes beside the baseline's: on a map if the model has
--- coordinates, and otherwise as a graph.
local explain = require "mssp.explain"
local graph = require "mssp.report.routes.graph"
local map = require "mssp.report.routes.map"
local places = require "mssp.report.routes.places"
local solved = require "mssp.report.solved"
local style = require "mssp.report.draw.style"
local text = require "mssp.text"

--- The route of a group of agents.
---@class mssp.DrawnRoute
---@field agents integer[]
---@field agent integer The first of them.
---@field start integer
---@field legs mssp.Route
---@field line? mssp.LineStyle Nil if there are too many groups to draw this one.
---@field strategy? mssp.Strategy Nil for the baseline, of which only the route is shown.

--- The baseline's routes, and then the strategy's.
local function routes_of(subject)
    local routes, instance = {}, subject.instance
    local function add(group, line, strategy)
        routes[#routes + 1] = { agents = group, agent = group[1], start = instance:start(group[1]),
            legs = group.route, line = line, strategy = strategy }
    end
    local groups, is_drawn = explain.groups(instance, subject.result.strategy), {}
    for i = 1, math.min(#groups, #style.SERIES) do
        is_drawn[instance:start(groups[i][1]) .. " " .. instance:team(groups[i][1])] = true
    end
    for _, group in ipairs(subject.baseline and explain.groups(instance, subject.baseline.strategy)
        or {}) do
        add(group, is_drawn[instance:start(group[1]) .. " " .. instance:team(group[1])]
            and style.BASELINE)
    end
    for i, group in ipairs(groups) do
        add(group, style.SERIES[i], subject.result.strategy)
    end
    return routes
end

--- The routes that have a line, their legend, and the number of groups without one.
local function select_drawn(routes)
    local drawn, legend, left_out = {}, {}, 0
    for _, route in ipairs(routes) do
        drawn[#drawn + 1] = route.line and route
        if route.strategy and route.line then
            legend[#legend + 1] = { name = explain.name_agents(route.agents), line = route.line }
        elseif route.strategy then
            left_out = left_out + 1
        end
    end
    if not drawn[1].strategy then
        legend[#legend + 1] = { name = solved.BASELINE, line = style.BASELINE }
    end
    return drawn, legend, left_out
end

--- A row for each state of each route, with the move that is made there.
local function data_of(instance, routes, geography)
    local model <close> = instance:model()
    local rows = {}
    local columns = { "route", "agents", "move", "state", "action", "probability", "duration" }
    if geography then
        columns[8], columns[9] = geography.across.name, geography.up.name
    end
    for _, route in ipairs(routes) do
        local agents, state = text.ranges(route.agents), route.start
        for move = 0, #route.legs do
            local leg = route.legs[move + 1]
            local row = { route.strategy and "strategy" or "baseline", agents, move, state }
            if geography then
                row[8], row[9] = places.position(geography, model, state)
            end
            if leg then
                row[5] = model:describe_choice(state, leg.choice)
                row[6], row[7], state = leg.probability, leg.duration or 1, leg.successor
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
    local geography = names ~= false and places.of(model, instance:reward(), names) or nil
    local figure, routes = { heading = "Routes" }, routes_of(subject)
    function figure.draw(scene)
        local drawn, legend, left_out = select_drawn(routes)
        local symbols, notes = (geography and map or graph).draw(scene, instance, drawn, geography)
        table.insert(notes, 1, subject.result.strategy:is_coordinated()
            and "The agents react to each other, and the lines are their run if all goes well."
            or "A line is the route if its gambles go well.")
        notes[#notes + 1] = left_out > 0
            and ("Not drawn: %s of agents."):format(text.count(left_out, "more group")) or nil
        notes[#notes + 1] = subject.baseline_failure
            and ("The baseline is not drawn: %s."):format(subject.baseline_failure)
        return append(legend, symbols), notes
    end
    function figure.data()
        return data_of(instance, routes, geography)
    end
    return figure
end
