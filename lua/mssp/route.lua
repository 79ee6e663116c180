--- The likeliest way of an agent to a target. Staying put is a delay, not a part of the way, so a
--- move counts with its chance given that the agent leaves.
local arguments = require "mssp.arguments"

local route = {}

---@class mssp.Leg
---@field state integer Where the move is made.
---@field choice integer
---@field chance number That the strategy takes this choice there.
---@field successor integer

---@class mssp.Route
---@field [integer] mssp.Leg
---@field ending "target"|"never"|"overtaken"|"unfinished"

--- Bounds the search and the walk, which only serve a summary.
local MAX_NODES = 100000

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
local function push_successors(heap, model, node, moves)
    local outcomes, leaving = {}, 0
    for _, move in ipairs(moves) do
        for _, edge in ipairs(model:successors(node.state, move.choice)) do
            local chance = move.probability * edge.probability
            local stays = edge.state == node.state and move.memory == node.memory
            leaving = leaving + (stays and 0 or chance)
            outcomes[#outcomes + 1] = {
                parent = node, move = move, state = edge.state, memory = move.memory,
                step = node.step + 1, chance = chance, stays = stays,
            }
        end
    end
    for _, outcome in ipairs(outcomes) do
        outcome.cost = node.cost - math.log(outcome.chance / (outcome.stays and 1 or leaving))
        heap_push(heap, outcome)
    end
end

local function append_legs(legs, node, strategy, agent)
    local path = {}
    while node.parent do
        path[#path + 1], node = node, node.parent
    end
    for i = #path, 1, -1 do
        local from, choice, chance = path[i].parent, path[i].move.choice, 0
        for _, move in ipairs(strategy:moves(agent, from.state, from.step, from.memory)) do
            chance = chance + (move.choice == choice and move.probability or 0)
        end
        legs[#legs + 1] =
            { state = from.state, choice = choice, chance = chance, successor = path[i].state }
    end
end

--- Extends `legs` from `state` by Dijkstra's algorithm on the chain that the agent's plan induces.
local function follow_plan(instance, strategy, agent, state, legs)
    local model <close> = instance:model()
    local plan = strategy:plan(agent)
    local heap, seen = { { state = state, memory = 0, step = #legs, cost = 0 } }, {}
    local node
    for _ = 1, MAX_NODES do
        if #heap == 0 then
            legs.ending = "never"
            return legs
        end
        node = heap_pop(heap)
        if instance:is_target(agent, node.state) then
            break
        end
        local clock = math.min(node.step, plan.horizon)
        local key = (clock * plan.memory + node.memory) * model:states() + node.state
        if not seen[key] then
            seen[key] = true
            push_successors(heap, model, node,
                strategy:moves(agent, node.state, node.step, node.memory))
        end
    end
    append_legs(legs, node, strategy, agent)
    legs.ending = instance:is_target(agent, node.state) and "target" or "unfinished"
    return legs
end

--- Prefers a state that the agent has not been in, then any other than its own, then the likelier.
local function likeliest_successor(model, state, choice, visited)
    local best, best_score = state, -1
    for _, edge in ipairs(model:successors(state, choice)) do
        local novelty = edge.state == state and 0 or visited[edge.state] and 2 or 4
        if novelty + edge.probability > best_score then
            best, best_score = edge.state, novelty + edge.probability
        end
    end
    return best
end

--- Moves all agents by the table. Returns the ending of those that do not arrive, or nil if the
--- agents leave the table.
local function follow_table(instance, strategy, states, routes)
    local model <close> = instance:model()
    local seen, visited = {}, {}
    for _ = 1, MAX_NODES // #states + 1 do
        for agent, state in ipairs(states) do
            if instance:is_target(agent, state) then
                return "overtaken"
            end
        end
        local choices, key = strategy:lookup(states), table.concat(states, ",")
        if not choices then
            return nil
        elseif seen[key] then
            break
        end
        seen[key] = true
        for agent, state in ipairs(states) do
            visited[agent] = visited[agent] or {}
            visited[agent][state] = true
            states[agent] = likeliest_successor(model, state, choices[agent], visited[agent])
            table.insert(routes[agent],
                { state = state, choice = choices[agent], chance = 1, successor = states[agent] })
        end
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
    local states, routes = {}, {}
    for agent = 1, instance:agents() do
        states[agent], routes[agent] = instance:start(agent), {}
    end
    local ending = strategy:is_coordinated() and follow_table(instance, strategy, states, routes)
    return function(agent)
        local legs = routes[agent] or error("there is no agent " .. tostring(agent), 0)
        if ending then
            legs.ending = instance:is_target(agent, states[agent]) and "target" or ending
        end
        return legs.ending and legs or follow_plan(instance, strategy, agent, states[agent], legs)
    end
end

return route
