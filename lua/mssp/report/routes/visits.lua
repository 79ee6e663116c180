--- A small graph of what a strategy visits. It has the routes' states, or if those are too many the
--- ones at which routes part, meet or gamble. Any room that is left goes to the fallbacks.
local fallbacks = require "mssp.report.routes.fallbacks"
local lines = require "mssp.report.routes.lines"
local style = require "mssp.report.draw.style"
local text = require "mssp.text"
local timings = require "mssp.timing"

local visits = {}

--- More routes leave no room for other arrows, and more plans take too long to follow.
local MOST_ROUTES_WITH_FALLBACKS, MOST_PLANS_FOLLOWED = 6, 64
--- The ranks of states. That of a gamble is its chance of failing, which is below these.
local FORK, END, START = 2, 3, 4

---@class mssp.VisitEdge
---@field from integer
---@field to integer
---@field action string Or the number of moves that the edge stands for.
---@field chance number That they end this way.
---@field users {line: mssp.LineStyle, is_route: boolean}[]

---@class mssp.Visits
---@field states integer[] The starts come first.
---@field edges mssp.VisitEdge[]
---@field lines mssp.DrawnRoute[] The routes, split where their agents' arrows differ.
---@field is_contracted boolean Whether an edge stands for several moves.
---@field is_partial boolean Whether a move or an outcome of the strategy is left out.
---@field has_alternatives boolean Whether a plan is drawn with several actions in one state.

local function chance_of(timing, leg)
    return fallbacks.chances(timing, leg.state, leg.choice)[leg.successor]
end

--- The routes' states, the most telling first: their ends, then forks and joins, then gambles.
local function ranked_states(timing, routes)
    local states, rank, position, next_of, previous_of = {}, {}, {}, {}, {}
    local function raise(state, to)
        states[#states + 1] = not rank[state] and state or nil
        position[state], rank[state] = position[state] or #states, math.max(rank[state] or 0, to)
    end
    for _, route in ipairs(routes) do
        raise(route.start, START)
    end
    for _, route in ipairs(routes) do
        for i, leg in ipairs(route.legs) do
            local from, to = leg.state, leg.successor
            if from ~= to then
                next_of[from], previous_of[to] = next_of[from] or to, previous_of[to] or from
                raise(from, next_of[from] ~= to and FORK or 1 - chance_of(timing, leg))
                raise(to, previous_of[to] ~= from and FORK or 0)
            end
            raise(to, i == #route.legs and END or 0)
        end
    end
    table.sort(states, function(a, b)
        return rank[a] > rank[b] or rank[a] == rank[b] and position[a] < position[b]
    end)
    return states, rank
end

--- The graph while it grows.
---@class mssp.VisitBuilder
---@field instance mssp.Instance
---@field timing mssp.Timing
---@field graph mssp.Visits
---@field has table<integer, true> Its states.
---@field most_states integer
---@field most_edges integer
---@field package edges table<string, mssp.VisitEdge>
local Builder = {}
Builder.__index = Builder

function Builder:add_state(state)
    self.has[state], self.graph.states[#self.graph.states + 1] = true, state
end

local function key_of(edge)
    return ("%d %d %s %s"):format(edge.from, edge.to, edge.action, edge.chance)
end

function Builder:add_edge(edge)
    local key = key_of(edge)
    if not self.edges[key] then
        edge.users, self.edges[key] = {}, edge
        table.insert(self.graph.edges, edge)
    end
    return self.edges[key]
end

--- The graph's edge that is like this one. If it has none, it gets one if `may_grow` and there is room.
---@param edge mssp.VisitEdge Without users.
---@param may_grow boolean
---@return mssp.VisitEdge?
function Builder:admit(edge, may_grow)
    if not (may_grow and self.has[edge.from] and #self.graph.edges < self.most_edges) then
        return self.edges[key_of(edge)]
    elseif not self.has[edge.to] and #self.graph.states < self.most_states then
        self:add_state(edge.to)
    end
    return self.has[edge.to] and self:add_edge(edge) or nil
end

--- One edge for the legs from one state of the graph to the next.
function Builder:add_stretch(legs)
    local model = self.timing.model
    local action, chance = model:describe_choice(legs[1].state, legs[1].choice), 1.0
    for _, leg in ipairs(legs) do
        chance = chance * chance_of(self.timing, leg)
        action = action == model:describe_choice(leg.state, leg.choice) and action
    end
    if #legs > 1 then
        action = action and ("%s ×%d"):format(action, #legs) or text.count(#legs, "move")
        self.graph.is_contracted = true
    end
    return self:add_edge({ from = legs[1].state, to = legs[#legs].successor, action = action,
        chance = chance })
end

--- Returns the set of the route's edges.
function Builder:add_route(route)
    local stretch, edges = {}, {}
    for _, leg in ipairs(route.legs) do
        if leg.state ~= leg.successor or self.has[leg.state] then
            stretch[#stretch + 1] = leg
        end
        if self.has[leg.successor] and #stretch > 0 then
            edges[self:add_stretch(stretch)], stretch = true, {}
        end
    end
    return edges
end

--- The route's cohorts, in sets that have the same fallbacks, each with the set of those `edges`.
local function alike_in(graph, route, edges_of)
    local sets, by_key = {}, {}
    for _, cohort in ipairs(route.cohorts) do
        local edges, numbers = edges_of[cohort] or {}, {}
        for number, edge in ipairs(graph.edges) do
            numbers[#numbers + 1] = edges[edge] and number or nil
        end
        local key = table.concat(numbers, " ")
        if not by_key[key] then
            by_key[key] = { edges = edges }
            sets[#sets + 1] = by_key[key]
        end
        table.insert(by_key[key], cohort)
    end
    return sets
end

--- Gives each set of agents with the same arrows a line. Returns false if the colours run out.
local function assign_lines(graph, routes, route_edges, fallback_edges)
    local colours = 0
    for i, route in ipairs(routes) do
        for _, cohorts in ipairs(alike_in(graph, route, fallback_edges)) do
            colours = colours + (route.strategy and 1 or 0)
            if colours > #style.SERIES then
                return false
            end
            local part = route.strategy and lines.part(route, cohorts, style.SERIES[colours])
                or route
            part.is_whole = not (graph.is_partial or graph.has_alternatives)
            table.insert(graph.lines, part)
            for _, edge in ipairs(graph.edges) do
                local is_route, last = route_edges[i][edge] or false, edge.users[#edge.users]
                if (is_route or cohorts.edges[edge]) and not (last and last.line == part.line) then
                    table.insert(edge.users, { line = part.line, is_route = is_route })
                end
            end
        end
    end
    return true
end

--- Returns nil if the fallbacks tell more agents apart than there are colours.
local function build(instance, timing, routes, states, most_states, most_edges)
    local self = setmetatable({ instance = instance, timing = timing, has = {}, edges = {},
        most_states = most_states, most_edges = most_edges,
        graph = { states = {}, edges = {}, lines = {}, is_contracted = false } }, Builder)
    local graph, route_edges = self.graph, {}
    for _, state in ipairs(states) do
        self:add_state(state)
    end
    for i, route in ipairs(routes) do
        route_edges[i] = self:add_route(route)
    end
    local found = most_edges > 0 and fallbacks.add(self, routes) or fallbacks.none(routes)
    graph.is_partial, graph.has_alternatives = found.is_partial, found.has_alternatives
    return assign_lines(graph, routes, route_edges, found.edges) and graph or nil
end

--- The routes' starts and ends are there even if they are more than `most_states`.
---@param instance mssp.Instance
---@param routes mssp.DrawnRoute[]
---@param most_states integer
---@return mssp.Visits
function visits.of(instance, routes, most_states)
    local model <close> = instance:model()
    local timing, kept, plans = timings.of(instance, model), {}, 0
    local states, rank = ranked_states(timing, routes)
    for i, state in ipairs(states) do
        kept[#kept + 1] = (i <= most_states or rank[state] >= END) and state or nil
    end
    for _, route in ipairs(routes) do
        plans = plans + (route.strategy and #route.cohorts or 0)
    end
    local most_edges = #routes <= MOST_ROUTES_WITH_FALLBACKS and plans <= MOST_PLANS_FOLLOWED
        and 2 * most_states or 0
    local graph
    repeat
        graph = build(instance, timing, routes, kept, most_states, most_edges)
        most_edges = most_edges * 2 // 3
    until graph
    return graph
end

return visits
