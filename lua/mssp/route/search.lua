--- Follows one agent's plan. This is Dijkstra's algorithm on the chain that the plan induces, where
--- a success is free. So it takes another outcome only if the plan gets nowhere without.
local question = require "mssp.question"

local search = {}

--- Bounds the search, which only serves a summary.
local MAX_NODES = 100000
--- With durations, the search that tells all moments apart is given up after this many.
local MAX_TIMED_NODES = 3000
--- Costs are logarithms of chances, so a failure counts like a choice that is all but never made.
local FAILURE_COST = 20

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

--- A rule that waits at random is only delayed, so its other choices count with their chance given
--- that it leaves. Waiting keeps its plain chance: it leads somewhere new only by the clock.
local function push_successors(heap, traveller, node)
    local moves, stays, leaving = traveller:moves(node), {}, 0
    for i, move in ipairs(moves) do
        stays[i] = move.memory == node.memory
            and traveller:outcomes(node.state, move.choice)[1].state == node.state
        leaving = leaving + (stays[i] and 0 or move.probability)
    end
    for i, move in ipairs(moves) do
        local cost = node.cost - math.log(move.probability / (stays[i] and 1 or leaving))
        for rank, outcome in ipairs(traveller:outcomes(node.state, move.choice)) do
            heap_push(heap, { parent = node, move = move, outcome = outcome, state = outcome.state,
                memory = move.memory, step = node.step + outcome.ticks,
                cost = cost + (rank == 1 and 0 or FAILURE_COST - math.log(outcome.probability)) })
        end
    end
end

--- The chance that the plan takes this choice, whichever memory state it moves to.
---@param traveller mssp.Traveller
---@param at mssp.Position
---@param choice integer
---@return number
function search.chance_of(traveller, at, choice)
    local chance = 0
    for _, move in ipairs(traveller:moves(at)) do
        chance = chance + (move.choice == choice and move.probability or 0)
    end
    return chance
end

local function append_legs(legs, traveller, node)
    local path = {}
    while node and node.parent do
        path[#path + 1], node = node, node.parent
    end
    for i = #path, 1, -1 do
        local from, move = path[i].parent, path[i].move
        legs[#legs + 1] = traveller:leg(from, { choice = move.choice, memory = move.memory,
            probability = search.chance_of(traveller, from, move.choice) }, path[i].outcome)
    end
    return legs
end

---@class mssp.Position
---@field state integer
---@field step integer
---@field memory? integer

---@class mssp.SearchLimits
---@field horizon integer Visits to a state from this tick on count as one.
---@field nodes integer
---@field last_step? integer Later positions are left out.
---@field ending_at? fun(at: mssp.Position): string? Ends the search before a target.

--- Returns the ending, and the last node unless that is "never".
local function explore(traveller, from, limits)
    local heap = { { state = from.state, memory = from.memory or 0, step = from.step, cost = 0 } }
    local seen, node = {}, nil
    for _ = 1, limits.nodes do
        if #heap == 0 then
            return "never"
        end
        node = heap_pop(heap)
        if node.step <= (limits.last_step or node.step) then
            local ending = limits.ending_at and limits.ending_at(node)
                or traveller.instance:is_target(traveller.agent, node.state) and "target"
            if ending then
                return ending, node
            end
            local moment = math.min(node.step, limits.horizon) * traveller.plan.memory + node.memory
            local key = moment << 32 | node.state
            if not seen[key] then
                seen[key] = true
                push_successors(heap, traveller, node)
            end
        end
    end
    return "unfinished", node
end

--- With durations, a road map has a state reached at hundreds of moments. There it is enough to go
--- on from each state at its best moment, unless the plan arrives only by coming back later.
local function explore_timed(traveller, from)
    local horizon = traveller.plan.horizon
    local ending, node = explore(traveller, from, { horizon = horizon, nodes = MAX_TIMED_NODES })
    if ending ~= "unfinished" then
        return ending, node
    end
    ending, node = explore(traveller, from, { horizon = 0, nodes = MAX_NODES })
    if ending == "target" or horizon == 0 then
        return ending, node
    end
    return explore(traveller, from, { horizon = horizon, nodes = MAX_NODES })
end

--- The last tick that is in time; nil without a finite deadline.
---@param instance mssp.Instance
---@return integer?
function search.deadline(instance)
    local asked = instance:question()
    return asked.kind == "deadline" and asked.number < math.huge
        and question.deadline_ticks(instance) or nil
end

--- Under a deadline, a way that is too late says little about the plan.
local function arrival_in_time(traveller, from, last_step)
    local ending, node = explore(traveller, from,
        { horizon = last_step, nodes = MAX_TIMED_NODES, last_step = last_step })
    if ending == "unfinished" then
        ending, node = explore(traveller, from,
            { horizon = 0, nodes = MAX_NODES, last_step = last_step })
    end
    return ending == "target" and node or nil
end

--- Extends `legs` to a target, and sets their ending.
---@param traveller mssp.Traveller
---@param from mssp.Position
---@param legs mssp.Route
---@return mssp.Route legs
function search.to_target(traveller, from, legs)
    local last_step = search.deadline(traveller.instance)
    local ending, node = "target", last_step and arrival_in_time(traveller, from, last_step)
    if not node and traveller.timing.is_timed then
        ending, node = explore_timed(traveller, from)
    elseif not node then
        ending, node =
            explore(traveller, from, { horizon = traveller.plan.horizon, nodes = MAX_NODES })
    end
    legs.ending = ending
    return append_legs(legs, traveller, node)
end

--- The same for a short way, which `ending_at` may end sooner.
---@param traveller mssp.Traveller
---@param from mssp.Position
---@param legs mssp.Route
---@param nodes integer
---@param ending_at? fun(at: mssp.Position): string?
---@return mssp.Route legs
function search.briefly(traveller, from, legs, nodes, ending_at)
    local ending, node = explore(traveller, from,
        { horizon = traveller.plan.horizon, nodes = nodes, ending_at = ending_at })
    legs.ending = ending
    return append_legs(legs, traveller, node)
end

return search
