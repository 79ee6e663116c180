--- The likeliest way of an agent to a target. Staying put is a delay, not a part of the way, so a
--- move counts with its chance given that the agent leaves.
local arguments = require "mssp.arguments"
local configuration = require "mssp.configuration"
local question = require "mssp.question"
local timings = require "mssp.timing"

local route = {}

---@class mssp.Leg
---@field state integer Where the move is made.
---@field choice integer
---@field chance number That the strategy takes this choice there.
---@field successor integer
---@field duration? number In the unit of the instance's reward, if it has one.
---@field probability? number With a reward, that the move ends this way.
---@field step? integer With a reward, the ticks that have passed when the move begins.

---@class mssp.Route
---@field [integer] mssp.Leg
---@field ending "target"|"never"|"overtaken"|"unfinished"

--- Bounds the search and the walk, which only serve a summary.
local MAX_NODES = 100000
--- With durations, the search that tells all moments apart is given up after this many.
local MAX_TIMED_NODES = 3000

local function before(a, b)
    return a.cost < b.cost or (a.cost == b.cost and a.step < b.step)
end

local function heap_push(heap, node)
    local at = #heap + 1
    while at > 1 and before(node, heap[at // 2]) do
        heap[at], at = heap[at // 2], at // 2
    end
    heap[at] = node
end

local function heap_pop(heap)
    local top, last = heap[1], table.remove(heap)
    local at, size = 1, #heap
    while 2 * at <= size do
        local child = 2 * at
        if child < size and before(heap[child + 1], heap[child]) then
            child = child + 1
        end
        if not before(heap[child], last) then
            break
        end
        heap[at], at = heap[child], child
    end
    if size > 0 then
        heap[at] = last
    end
    return top
end

--- Staying keeps its plain chance: it leads somewhere new only while the plan watches the clock.
local function push_successors(heap, timing, node, moves)
    local children, leaving = {}, 0
    for _, move in ipairs(moves) do
        for _, outcome in ipairs(timing:outcomes(node.state, move.choice)) do
            local chance = move.probability * outcome.probability
            local stays = outcome.state == node.state and move.memory == node.memory
            leaving = leaving + (stays and 0 or chance)
            children[#children + 1] = {
                parent = node, move = move, outcome = outcome, state = outcome.state,
                memory = move.memory, step = node.step + outcome.ticks, chance = chance,
                stays = stays,
            }
        end
    end
    for _, child in ipairs(children) do
        child.cost = node.cost - math.log(child.chance / (child.stays and 1 or leaving))
        heap_push(heap, child)
    end
end

local function new_leg(timing, from, choice, chance, outcome)
    return { state = from.state, choice = choice, chance = chance, successor = outcome.state,
        duration = timing.is_timed and outcome.duration or nil,
        probability = timing.is_timed and outcome.probability or nil,
        step = timing.is_timed and from.step or nil }
end

--- A long route may outlast the ticks that the library counts, but no plan's departures do.
local function moves_at(trip, node)
    return trip.strategy:moves(trip.agent, node.state, math.min(node.step, 0xFFFFFFFF), node.memory)
end

local function append_legs(legs, node, trip)
    local path = {}
    while node.parent do
        path[#path + 1], node = node, node.parent
    end
    for i = #path, 1, -1 do
        local from, choice, chance = path[i].parent, path[i].move.choice, 0
        for _, move in ipairs(moves_at(trip, from)) do
            chance = chance + (move.choice == choice and move.probability or 0)
        end
        legs[#legs + 1] = new_leg(trip.timing, from, choice, chance, path[i].outcome)
    end
end

--- Dijkstra's algorithm on the chain that the agent's plan induces. Visits to a state from the tick
--- `horizon` on count as one. Returns the ending, and the last node unless that is "never".
local function search(trip, horizon, most_nodes)
    local heap, seen = { { state = trip.state, memory = 0, step = trip.step, cost = 0 } }, {}
    local memory, node = trip.strategy:plan(trip.agent).memory, nil
    for _ = 1, most_nodes do
        if #heap == 0 then
            return "never"
        end
        node = heap_pop(heap)
        local is_in_time = node.step <= (trip.last_step or node.step)
        if is_in_time and trip.instance:is_target(trip.agent, node.state) then
            return "target", node
        end
        local key = (math.min(node.step, horizon) * memory + node.memory) * trip.states + node.state
        if is_in_time and not seen[key] then
            seen[key] = true
            push_successors(heap, trip.timing, node, moves_at(trip, node))
        end
    end
    return "unfinished", node
end

--- With durations, a road map has a state reached at hundreds of moments. There it is enough to go
--- on from each state at its likeliest moment, unless the plan arrives only by coming back later.
local function search_timed(trip, horizon)
    local ending, node = search(trip, horizon, MAX_TIMED_NODES)
    if ending ~= "unfinished" then
        return ending, node
    end
    ending, node = search(trip, 0, MAX_NODES)
    if ending == "target" or horizon == 0 then
        return ending, node
    end
    return search(trip, horizon, MAX_NODES)
end

--- Under a deadline, the likeliest way of all may be too late, and says little about the plan.
local function search_in_time(trip)
    local asked = trip.instance:question()
    if asked.kind ~= "deadline" or asked.number == math.huge then
        return nil
    end
    trip.last_step = question.deadline_ticks(trip.instance)
    local ending, node = search(trip, trip.last_step, MAX_TIMED_NODES)
    if ending == "unfinished" then
        ending, node = search(trip, 0, MAX_NODES)
    end
    trip.last_step = nil
    return ending == "target" and node or nil
end

--- Extends `legs` from the state and the tick of `trip`.
local function follow_plan(trip, legs)
    local model <close> = trip.instance:model()
    local horizon = trip.strategy:plan(trip.agent).horizon
    trip.timing, trip.states = timings.of(trip.instance, model), model:states()
    local ending, node = "target", search_in_time(trip)
    if not node then
        ending, node = (trip.timing.is_timed and search_timed or search)(trip, horizon, MAX_NODES)
    end
    if node then
        append_legs(legs, node, trip)
    end
    legs.ending = ending
    return legs
end

--- Prefers a state that the agent has not been in, then any other than its own, then the likelier.
local function likeliest_outcome(timing, state, choice, visited)
    local best, best_score = nil, -1
    for _, outcome in ipairs(timing:outcomes(state, choice)) do
        local novelty = outcome.state == state and 0 or visited[outcome.state] and 2 or 4
        if novelty + outcome.probability > best_score then
            best, best_score = outcome, novelty + outcome.probability
        end
    end
    return best
end

--- The walker's `state` and `step` are from now on those at which this move ends.
local function begin_move(timing, walker, choice)
    walker.visited[walker.state] = true
    local outcome = likeliest_outcome(timing, walker.state, choice, walker.visited)
    if not timing.avoided[walker.state] then
        table.insert(walker.legs, new_leg(timing, walker, choice, 1, outcome))
    end
    walker.state, walker.step, walker.ticks = outcome.state, walker.step + outcome.ticks,
        outcome.ticks
end

--- Moves on to the next event. False if there is none.
local function advance(timing, at, walkers)
    local ticks = configuration.next_event(timing, at)
    for agent, walker in ipairs(ticks and walkers or {}) do
        if at.choices[agent] then
            if at.progress[agent] == 0 then
                begin_move(timing, walker, at.choices[agent])
            end
            local elapsed = configuration.elapsed(at, agent) + ticks
            if elapsed < walker.ticks then
                at.progress[agent] = elapsed + 1
            else
                at.states[agent], at.progress[agent], at.choices[agent] = walker.state, 0, false
            end
        end
    end
    at.tick = at.tick and at.tick + (ticks or 0)
    return ticks ~= nil
end

--- Moves all agents by the table. Returns the ending of those that do not arrive, or nil if the
--- agents leave the table.
local function follow_table(instance, strategy, at, walkers)
    local model <close> = instance:model()
    local timing, seen = timings.of(instance, model), {}
    for _ = 1, MAX_NODES // #walkers + 1 do
        for agent, state in ipairs(at.states) do
            if instance:is_target(agent, state) then
                return "overtaken"
            end
        end
        local key = configuration.key(at)
        if not configuration.decide(instance, strategy, at) then
            return nil
        elseif seen[key] then
            break
        elseif not advance(timing, at, walkers) then
            return "never"
        end
        seen[key] = true
    end
    return "unfinished"
end

--- Returns a function that gives each agent's route. Those of a coordinated strategy are one run
--- of all agents together.
---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@return fun(agent: integer): mssp.Route
function route.finder(instance, strategy)
    arguments.check_fit(instance, strategy)
    local walkers, at, ending = {}, nil, nil
    local function walker_of(agent)
        walkers[agent] = walkers[agent]
            or { state = instance:start(agent), step = 0, legs = {}, visited = {} }
        return walkers[agent]
    end
    if strategy:is_coordinated() then
        for agent = 1, instance:agents() do
            walker_of(agent)
        end
        at = configuration.start(instance, strategy)
        ending = follow_table(instance, strategy, at, walkers)
    end
    return function(agent)
        if not (math.type(agent) and agent % 1 == 0 and agent >= 1
            and agent <= instance:agents()) then
            error("there is no agent " .. tostring(agent), 0)
        end
        local walker = walker_of(agent)
        if ending then
            walker.legs.ending = instance:is_target(agent, at.states[agent]) and "target" or ending
        end
        return walker.legs.ending and walker.legs or follow_plan({ instance = instance,
            strategy = strategy, agent = agent, state = walker.state, step = walker.step },
            walker.legs)
    end
end

return route
