--- What agents do off their routes, as further edges of a graph. Each cohort is followed on its own,
--- with the time and the memory state in which it gets to each state, since its moves depend on both.
---
--- The likeliest ways are followed first. So the graph has stopped growing before a way is given up,
--- and a cohort gets every edge that it can take, whichever cohort brought that edge in.
local fallbacks = {}

--- A less likely way adds nothing to the graph.
local UNLIKELY = 0.01
--- Bounds the positions of all cohorts together, beyond one for each leg of their routes.
local MOST_POSITIONS = 6000

---@class mssp.Fallbacks
---@field edges table<mssp.Cohort, table<mssp.VisitEdge, true>> Those that are not on its route.
---@field is_partial boolean Whether some move or outcome has no edge.
---@field has_alternatives boolean Whether a cohort is drawn with several choices in one state.

--- The chance of each successor of a move, whatever time it takes.
---@param timing mssp.Timing
---@param state integer
---@param choice integer
---@return table<integer, number>
function fallbacks.chances(timing, state, choice)
    local chances = {}
    for _, outcome in ipairs(timing:outcomes(state, choice)) do
        chances[outcome.state] = (chances[outcome.state] or 0.0) + outcome.probability
    end
    return chances
end

local function key_of(state, choice, successor)
    return ("%d %d %d"):format(state, choice, successor)
end

local Search = {}
Search.__index = Search

--- The likeliest visit is the last in the queue, and of equals the one that came first.
function Search:push(visit)
    local low, high = 1, #self.queue + 1
    while low < high do
        local middle = (low + high) // 2
        if self.queue[middle].reach * (1 + 1e-9) < visit.reach then
            low = middle + 1
        else
            high = middle
        end
    end
    table.insert(self.queue, low, visit)
end

function Search:push_outcomes(at, move)
    local chances = fallbacks.chances(self.timing, at.state, move.choice)
    for _, outcome in ipairs(self.timing:outcomes(at.state, move.choice)) do
        self:push({ walker = at.walker, from = at.state, choice = move.choice,
            state = outcome.state, step = at.step + outcome.ticks, memory = move.memory,
            chance = chances[outcome.state],
            reach = at.reach * move.probability * chances[outcome.state] })
    end
end

function Search:has_stopped(visit)
    return self.builder.instance:is_target(visit.walker.agent, visit.state)
        or self.timing.avoided[visit.state]
end

--- Queues what the plan does next. From its horizon on, all times are alike.
function Search:follow(visit)
    local walker = visit.walker
    local moment = math.min(visit.step, walker.horizon)
    local key = key_of(visit.state, moment, visit.memory)
    if walker.seen[key] or self:has_stopped(visit) then
        return
    elseif walker.positions_left == 0 then
        self.found.is_partial = true
        return
    end
    walker.seen[key], walker.positions_left = true, walker.positions_left - 1
    for _, move in ipairs(walker.strategy:moves(walker.agent, visit.state, moment, visit.memory)) do
        self:push_outcomes(visit, move)
    end
end

--- Whether the move that led to the visit is drawn, as part of the route or as a fallback.
function Search:draw(visit)
    local walker = visit.walker
    if not walker.on_route[key_of(visit.from, visit.choice, visit.state)] then
        local action = self.timing.model:describe_choice(visit.from, visit.choice)
        local edge = self.builder:admit({ from = visit.from, to = visit.state, action = action,
            chance = visit.chance }, visit.reach >= UNLIKELY)
        if not edge then
            return false
        end
        walker.edges[edge] = true
    end
    walker.choices[visit.from] = walker.choices[visit.from] or visit.choice
    self.found.has_alternatives = self.found.has_alternatives
        or self.builder.has[visit.from] and walker.choices[visit.from] ~= visit.choice or false
    return true
end

--- A table's choices depend on the other agents, so only those of its one run are known.
function Search:start_on_legs(walker, legs)
    local reach = 1
    for _, leg in ipairs(legs) do
        self:push_outcomes({ walker = walker, state = leg.state, step = leg.step, reach = reach },
            { choice = leg.choice, probability = 1 })
        reach = reach * fallbacks.chances(self.timing, leg.state, leg.choice)[leg.successor]
    end
end

function Search:start(route, cohort, positions)
    local strategy, agent = route.strategy, cohort[1].first
    local walker = { strategy = strategy, agent = agent, horizon = strategy:plan(agent).horizon,
        positions_left = #route.legs + positions, on_route = {}, seen = {}, choices = {},
        edges = {} }
    for _, leg in ipairs(route.legs) do
        walker.on_route[key_of(leg.state, leg.choice, leg.successor)] = true
    end
    self.found.edges[cohort] = walker.edges
    if strategy:is_coordinated() then
        self:start_on_legs(walker, route.legs)
    else
        self:follow({ walker = walker, state = route.start, step = 0, memory = 0, reach = 1 })
    end
end

function Search:run()
    while self.queue[1] do
        local visit = table.remove(self.queue)
        if not self:draw(visit) then
            self.found.is_partial = true
        elseif not visit.walker.strategy:is_coordinated() then
            self:follow(visit)
        elseif not (visit.walker.on_route[key_of(visit.from, visit.choice, visit.state)]
            or self:has_stopped(visit)) then
            self.found.is_partial = true
        end
    end
end

--- Adds edges and states to a graph that has the routes. The baseline gets none.
---@param builder mssp.VisitBuilder
---@param routes mssp.DrawnRoute[]
---@return mssp.Fallbacks
function fallbacks.add(builder, routes)
    local self = setmetatable({ builder = builder, timing = builder.timing, queue = {},
        found = { edges = {}, is_partial = false, has_alternatives = false } }, Search)
    for _, route in ipairs(routes) do
        for _, cohort in ipairs(route.strategy and route.cohorts or {}) do
            self:start(route, cohort, MOST_POSITIONS // #routes // #route.cohorts)
        end
    end
    self:run()
    return self.found
end

--- For a graph that has room only for the routes.
---@param routes mssp.DrawnRoute[]
---@return mssp.Fallbacks
function fallbacks.none(routes)
    local is_partial = false
    for _, route in ipairs(routes) do
        is_partial = is_partial or route.is_randomised
            or route.has_gambles and route.strategy ~= nil
    end
    return { edges = {}, is_partial = is_partial, has_alternatives = false }
end

return fallbacks
