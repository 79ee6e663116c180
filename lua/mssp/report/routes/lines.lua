--- Which agents each line of a figure stands for, and what a line does not tell about them.
local explain = require "mssp.explain"
local solved = require "mssp.report.solved"
local style = require "mssp.report.draw.style"
local text = require "mssp.text"

local lines = {}

--- More lines with several plans share one sentence.
local MOST_NAMED = 3

--- The agents of a route that follow one plan, in ranges.
---@alias mssp.Cohort {first: integer, last: integer}[]

--- A route, and agents that take it.
---@class mssp.DrawnRoute
---@field agents integer[]
---@field agent integer The first of them.
---@field cohorts mssp.Cohort[]
---@field start integer
---@field legs mssp.Route
---@field has_gambles boolean
---@field is_randomised boolean Whether one of the plans is.
---@field is_whole? boolean Whether the figure has all that its agents do, and that is the same.
---@field line? mssp.LineStyle Nil if there are too many routes to draw this one.
---@field strategy? mssp.Strategy Nil for the baseline, of which only the route is shown.

local function new_route(instance, agents, line, strategy)
    local route = { agents = agents, agent = agents[1], cohorts = agents.cohorts,
        legs = agents.route, start = instance:start(agents[1]), line = line, strategy = strategy,
        has_gambles = false, is_randomised = false }
    for _, leg in ipairs(route.legs) do
        route.has_gambles = route.has_gambles or leg.others ~= nil
    end
    for _, cohort in ipairs(strategy and route.cohorts or {}) do
        route.is_randomised = route.is_randomised or strategy:plan(cohort[1].first).randomised
    end
    return route
end

--- The baseline's routes, and then the strategy's.
---@param subject mssp.Solved
---@return mssp.DrawnRoute[]
function lines.of(subject)
    local routes, is_drawn, instance = {}, {}, subject.instance
    local function group_of(agents)
        return instance:start(agents[1]) .. " " .. instance:team(agents[1])
    end
    local by_route = explain.groups(instance, subject.result.strategy)
    for i = 1, math.min(#by_route, #style.SERIES) do
        is_drawn[group_of(by_route[i])] = true
    end
    for i, agents in ipairs(subject.baseline and explain.groups(instance, subject.baseline.strategy)
        or {}) do
        routes[i] = new_route(instance, agents, is_drawn[group_of(agents)] and style.BASELINE)
    end
    for i, agents in ipairs(by_route) do
        routes[#routes + 1] = new_route(instance, agents, style.SERIES[i], subject.result.strategy)
    end
    return routes
end

--- The route for only these of its cohorts.
---@param route mssp.DrawnRoute
---@param cohorts mssp.Cohort[]
---@param line mssp.LineStyle
---@return mssp.DrawnRoute
function lines.part(route, cohorts, line)
    if #cohorts == #route.cohorts then
        return setmetatable({ line = line }, { __index = route })
    end
    local ranges, agents = {}, {}
    for _, cohort in ipairs(cohorts) do
        table.move(cohort, 1, #cohort, #ranges + 1, ranges)
    end
    table.sort(ranges, function(a, b)
        return a.first < b.first
    end)
    for _, range in ipairs(ranges) do
        for agent = range.first, range.last do
            agents[#agents + 1] = agent
        end
    end
    return setmetatable({ agents = agents, agent = agents[1], cohorts = cohorts, line = line },
        { __index = route })
end

---@param drawn mssp.DrawnRoute[]
---@return mssp.LegendEntry[]
function lines.legend(drawn)
    local legend = {}
    for _, route in ipairs(drawn) do
        legend[#legend + 1] = route.strategy
            and { name = explain.name_agents(route.agents), line = route.line }
    end
    if not drawn[1].strategy then
        legend[#legend + 1] = { name = solved.BASELINE, line = style.BASELINE }
    end
    return legend
end

local function notes_on_plans(drawn)
    local notes, is_randomised = {}, false
    for _, route in ipairs(drawn) do
        if route.strategy and route.cohorts[2] and not route.is_whole
            and (route.has_gambles or route.is_randomised) then
            notes[#notes + 1] = ("%s share a line, but follow %d different plans %s."):format(
                explain.name_agents(route.agents), #route.cohorts,
                route.has_gambles and "after a failure" or "beside it")
        end
        is_randomised = is_randomised or route.is_randomised
    end
    if #notes > MOST_NAMED then
        notes = { ("On %d of the lines, the agents follow different plans off their route."):format(
            #notes) }
    end
    table.insert(notes, 1, is_randomised
        and "A line is a likely route if its gambles go well, but some moves are chosen at random."
        or "A line is the route if its gambles go well.")
    return notes
end

local function notes_on_table(drawn)
    local is_shared, has_gambles = false, false
    for _, route in ipairs(drawn) do
        is_shared = is_shared or route.strategy and route.agents[2]
        has_gambles = has_gambles or route.strategy and route.has_gambles
    end
    return { "The agents react to each other, and the lines are their run if all goes well.",
        is_shared and has_gambles and "After a failure, agents on one line may part." or nil }
end

--- What a line means, and where the agents on one line are not alike.
---@param drawn mssp.DrawnRoute[]
---@return string[]
function lines.notes(drawn)
    return (drawn[#drawn].strategy:is_coordinated() and notes_on_table or notes_on_plans)(drawn)
end

--- The routes that have a line, and a sentence about the others if there are any.
---@param routes mssp.DrawnRoute[]
---@return mssp.DrawnRoute[], string?
function lines.drawn(routes)
    local drawn, left_out, agents = {}, 0, 0
    for _, route in ipairs(routes) do
        drawn[#drawn + 1] = route.line and route
        if route.strategy and not route.line then
            left_out, agents = left_out + 1, agents + #route.agents
        end
    end
    return drawn, left_out > 0 and ("Not drawn: %s, of %s."):format(
        text.count(left_out, "more route"), text.count(agents, "agent")) or nil
end

return lines
