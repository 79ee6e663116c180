--- A small graph of what a strategy visits. It has the routes' states, or if those are too many the
--- ones at which routes part, meet or gamble. Any room that is left goes to the likeliest states
--- that an agent reaches when a move ends otherwise.
local text = require "mssp.text"
local timings = require "mssp.timing"

local visits = {}

--- Less likely ways are not followed.
local UNLIKELY = 0.01
--- More routes leave no room for other arrows.
local MOST_ROUTES_WITH_OUTCOMES = 6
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
---@field is_contracted boolean Whether an edge stands for several moves.
---@field is_partial boolean Whether some outcomes lead to states that are left out.

--- The successors of a move, with a chance and the ticks of the first outcome for each.
local function successors(timing, state, choice)
    local found, by_state = {}, {}
    for _, outcome in ipairs(timing:outcomes(state, choice)) do
        if not by_state[outcome.state] then
            by_state[outcome.state] = { state = outcome.state, chance = 0, ticks = outcome.ticks }
            found[#found + 1] = by_state[outcome.state]
        end
        by_state[outcome.state].chance = by_state[outcome.state].chance + outcome.probability
    end
    return found, by_state
end

--- The chance that a leg's move leads to the leg's successor.
local function chance_of(timing, leg)
    return select(2, successors(timing, leg.state, leg.choice))[leg.successor].chance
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

local Builder = {}
Builder.__index = Builder

function Builder:add_state(state)
    self.has[state], self.graph.states[#self.graph.states + 1] = true, state
end

function Builder:add_edge(edge, line, is_route)
    local key = ("%d %d %s %s"):format(edge.from, edge.to, edge.action, edge.chance)
    if not self.edges[key] then
        edge.users, self.edges[key] = {}, edge
        table.insert(self.graph.edges, edge)
    end
    local users = self.edges[key].users
    for _, user in ipairs(users) do
        if user.line == line then
            user.is_route = user.is_route or is_route
            return
        end
    end
    users[#users + 1] = { line = line, is_route = is_route }
end

--- Queues the outcomes of a move that `visit` makes, but for the one that leads to `except`.
function Builder:queue_outcomes(visit, move, except)
    for _, outcome in ipairs((successors(self.timing, visit.state, move.choice))) do
        if outcome.state ~= except then
            table.insert(self.queue, { route = visit.route, state = outcome.state,
                step = visit.step + outcome.ticks, memory = move.memory,
                reach = visit.reach * move.probability * outcome.chance,
                edge = { from = visit.state, to = outcome.state, chance = outcome.chance,
                    action = self.model:describe_choice(visit.state, move.choice) } })
        end
    end
end

--- One edge for the legs from one state of the graph to the next.
function Builder:add_stretch(route, legs)
    local action, chance = self.model:describe_choice(legs[1].state, legs[1].choice), 1
    for _, leg in ipairs(legs) do
        chance = chance * chance_of(self.timing, leg)
        action = action == self.model:describe_choice(leg.state, leg.choice) and action
    end
    if #legs > 1 then
        action = action and ("%s ×%d"):format(action, #legs) or text.count(#legs, "move")
        self.graph.is_contracted = true
    end
    self:add_edge({ from = legs[1].state, to = legs[#legs].successor, action = action,
        chance = chance }, route.line, true)
end

function Builder:add_route(route)
    local stretch, reach = {}, 1
    for _, leg in ipairs(route.legs) do
        if leg.state ~= leg.successor or self.has[leg.state] then
            stretch[#stretch + 1] = leg
        end
        if self.has[leg.successor] and #stretch == 1 and route.strategy then
            local visit = { route = route, state = leg.state, step = leg.step, reach = reach }
            self:queue_outcomes(visit,
                { choice = leg.choice, probability = 1, memory = leg.memory or 0 }, leg.successor)
        end
        if self.has[leg.successor] and #stretch > 0 then
            self:add_stretch(route, stretch)
            stretch = {}
        end
        reach = reach * chance_of(self.timing, leg)
    end
end

--- Queues what the agent does next. A table's choice would depend on the other agents.
function Builder:follow(visit)
    local strategy, agent = visit.route.strategy, visit.route.agent
    local key = agent .. " " .. visit.state
    if self.followed[key] or self.instance:is_target(agent, visit.state)
        or self.timing.avoided[visit.state] then
        return
    elseif strategy:is_coordinated() then
        self.graph.is_partial = true
        return
    end
    self.followed[key] = true
    for _, move in ipairs(strategy:moves(agent, visit.state, math.min(visit.step, 0xFFFFFFFF),
        visit.memory)) do
        self:queue_outcomes(visit, move)
    end
end

function Builder:pop_likeliest()
    local best = 1
    for i, visit in ipairs(self.queue) do
        best = visit.reach > self.queue[best].reach * (1 + 1e-9) and i or best
    end
    return table.remove(self.queue, best)
end

function Builder:add_other_outcomes(most_states)
    local most_edges = math.max(2 * most_states, #self.graph.edges)
    while self.queue[1] do
        local visit = self:pop_likeliest()
        local is_shown = visit.reach >= UNLIKELY and #self.graph.edges < most_edges
        if is_shown and not self.has[visit.state] and #self.graph.states < most_states then
            self:add_state(visit.state)
        end
        if is_shown and self.has[visit.state] then
            self:add_edge(visit.edge, visit.route.line, false)
            self:follow(visit)
        else
            self.graph.is_partial = true
        end
    end
end

--- The routes' starts and ends are there even if they are more than `most_states`.
---@param instance mssp.Instance
---@param routes mssp.DrawnRoute[]
---@param most_states integer
---@return mssp.Visits
function visits.of(instance, routes, most_states)
    local model <close> = instance:model()
    local self = setmetatable({ instance = instance, model = model, has = {}, edges = {},
        timing = timings.of(instance, model), queue = {}, followed = {},
        graph = { states = {}, edges = {}, is_contracted = false, is_partial = false } }, Builder)
    local states, rank = ranked_states(self.timing, routes)
    for i, state in ipairs(states) do
        if i <= most_states or rank[state] >= END then
            self:add_state(state)
        end
    end
    for _, route in ipairs(routes) do
        self:add_route(route)
    end
    if #routes <= MOST_ROUTES_WITH_OUTCOMES then
        self:add_other_outcomes(most_states)
    else
        self.graph.is_partial = self.queue[1] ~= nil
    end
    return self.graph
end

return visits
