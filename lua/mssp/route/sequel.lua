--- What follows if a gamble on a route does not end as the route says.
local joint = require "mssp.route.joint"
local search = require "mssp.route.search"

local sequel = {}

local OUTCOMES_FOLLOWED = 3
local MAX_NODES = 200
--- The moves that one route's sequels may take together, and that one run of a table may take.
local MAX_MOVES, MAX_REPLAYED_MOVES = 10000, 2000

--- For each state of the route, the numbers of the legs that begin there, by their choices.
local function index_legs(legs)
    local index = {}
    for i = #legs, 1, -1 do
        index[legs[i].state] = index[legs[i].state] or {}
        index[legs[i].state][legs[i].choice] = i
    end
    return index
end

--- Whether the route, from this leg on, would miss the deadline.
local function is_too_late(trip, leg, step)
    local last = trip.legs[#trip.legs]
    local ticks_left = last.step + trip.traveller.timing:ticks(last.duration or 1) - leg.step
    return trip.last_step and step + ticks_left > trip.last_step
end

--- An agent is back on the route where it makes one of the route's moves. Under a clock or with
--- memory, being in one of its states is not enough.
local function leg_rejoined(trip, at)
    local found
    for choice, number in pairs(trip.index[at.state] or {}) do
        local leg = trip.legs[number]
        if search.chance_of(trip.traveller, at, choice) >= leg.chance * (1 - 1e-9)
            and not is_too_late(trip, leg, at.step) then
            found = math.min(found or number, number)
        end
    end
    return found
end

local function follow_plan(trip, from, legs)
    return search.briefly(trip.traveller, from, legs, MAX_NODES, function(at)
        if at.step > (trip.last_step or at.step) then
            return "late"
        end
        legs.rejoins = not trip.traveller.instance:is_target(trip.traveller.agent, at.state)
            and leg_rejoined(trip, at) or nil
        return legs.rejoins and "rejoins"
    end)
end

local function after_plan_failure(trip, number, other)
    local leg = trip.legs[number]
    local ticks = trip.traveller.timing:ticks(other.duration or 1)
    other.sequel = follow_plan(trip,
        { state = other.successor, step = leg.step + ticks, memory = leg.memory }, {})
    return other.sequel.ending == "never" and MAX_NODES or #other.sequel + 1
end

local function rest_of_walk(trip, walker, first)
    local legs = {}
    for i = first, #walker.legs do
        local leg = walker.legs[i]
        legs.rejoins = (trip.index[leg.state] or {})[leg.choice]
        if legs.rejoins or #legs == MAX_NODES then
            legs.ending = legs.rejoins and "rejoins" or "unfinished"
            return legs
        end
        legs[#legs + 1] = leg
    end
    legs.ending = walker.legs.ending
    return legs.ending and legs or follow_plan(trip, walker, legs)
end

--- Where another agent's moves part from its usual ones, if it then does anything of note.
local function reaction(traveller, walker, usual)
    local legs, first = walker.legs, 1
    if not legs.ending then
        search.briefly(traveller, walker, legs, MAX_NODES)
    end
    while legs[first] and usual[first] and legs[first].state == usual[first].state
        and legs[first].choice == usual[first].choice do
        first = first + 1
    end
    if legs[first] and (usual[first] or legs.ending == "target") then
        return table.move(legs, first, #legs, 1, { agent = traveller.agent, ending = legs.ending })
    end
end

--- Runs the table again, with this one move ending otherwise.
local function after_table_failure(trip, number, other)
    local own, moves = trip.traveller.agent, MAX_NODES
    local walkers = joint.run(trip.fleet.travellers, MAX_REPLAYED_MOVES,
        { agent = own, leg = number, outcome = other })
    if #walkers[own].legs < number then
        return MAX_MOVES -- the route is too long to get here again
    end
    other.sequel, other.reactions = rest_of_walk(trip, walkers[own], number + 1), {}
    for agent, walker in ipairs(walkers) do
        other.reactions[#other.reactions + 1] = agent ~= own
            and reaction(trip.fleet.travellers[agent], walker, trip.fleet.route_of(agent)) or nil
        moves = moves + #walker.legs
    end
    return moves
end

--- The agents of a coordinated strategy.
---@class mssp.JointRoutes
---@field travellers mssp.Traveller[]
---@field route_of fun(agent: integer): mssp.Route
---@field legs_in_table integer How many of this route's legs the table chose.

--- Gives the other outcomes of a route's gambles their sequels, from its start and within a budget.
---@param legs mssp.Route
---@param traveller mssp.Traveller
---@param fleet? mssp.JointRoutes
function sequel.add_all(legs, traveller, fleet)
    local trip = { legs = legs, traveller = traveller, fleet = fleet, index = index_legs(legs),
        last_step = search.deadline(traveller.instance) }
    local moves = 0
    for number, leg in ipairs(legs) do
        local follow = fleet and number <= fleet.legs_in_table and after_table_failure
            or after_plan_failure
        for i = 1, math.min(leg.others and #leg.others or 0, OUTCOMES_FOLLOWED) do
            if moves >= MAX_MOVES then
                return
            end
            moves = moves + follow(trip, number, leg.others[i])
        end
    end
end

return sequel
