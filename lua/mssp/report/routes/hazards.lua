--- What can happen to an agent at each place of a map: it can be delayed, or it can be lost. It is
--- lost in a state from which none of its targets can be reached, and that is no delay.
local question = require "mssp.question"

local hazards = {}

---@class mssp.Hazards
---@field delay table<mssp.Place, number>
--- Where a move can lose an agent, the greatest chance of that. A move that is sure to end in a dead
--- end or in a state to avoid does not count, since the map shows where it leads.
---@field risk table<mssp.Place, number>
---@field is_dead_end table<mssp.Place, true> Where agents can get to only when they are lost.

--- For each state the lists of its successors and predecessors. An agent stops in an avoided state.
local function neighbours_in(model, avoided)
    local after, before = {}, {}
    for state = 0, model:states() - 1 do
        after[state], before[state] = {}, {}
    end
    for state = 0, model:states() - 1 do
        for choice = 0, avoided[state] and -1 or model:choice_count(state) - 1 do
            for _, successor in ipairs(model:successors(state, choice)) do
                local sources = before[successor.state]
                if sources[#sources] ~= state then
                    sources[#sources + 1] = state
                    table.insert(after[state], successor.state)
                end
            end
        end
    end
    return after, before
end

--- The set of the states that are found from the `first`, without going on from those in `ends`.
local function closure(first, neighbours, ends)
    local found, stack = {}, {}
    local function add(states)
        for _, state in ipairs(states) do
            stack[#stack + 1] = not (found[state] or ends[state]) and state or nil
            found[state] = true
        end
    end
    add(first)
    while stack[1] do
        add(neighbours[table.remove(stack)])
    end
    return found
end

--- For each team on the map, the sets of its targets, of the states that its agents can get to, and
--- of those from which they can arrive.
local function teams_of(instance, routes, after, before)
    local teams = {}
    for _, route in ipairs(routes) do
        local number = instance:team(route.agent)
        teams[number] = teams[number] or { targets = instance:targets(route.agent), starts = {} }
        table.insert(teams[number].starts, route.start)
    end
    for _, team in pairs(teams) do
        team.is_target = {}
        for _, state in ipairs(team.targets) do
            team.is_target[state] = true
        end
        team.can_arrive = closure(team.targets, before, {})
        team.is_reached, team.after = closure(team.starts, after, team.is_target), after
    end
    return teams
end

--- The places where the team's agents can be, but only when lost. Avoided states have their own mark.
local function dead_ends_of(team, place_of, avoided)
    local is_dead_end = {}
    for state in pairs(team.is_reached) do
        if team.can_arrive[state] then
            is_dead_end[place_of[state]] = false
        elseif is_dead_end[place_of[state]] == nil and not avoided[state] then
            is_dead_end[place_of[state]] = true
        end
    end
    return is_dead_end
end

--- The greatest chance that a move in the state loses the agent, but for sure moves into `is_marked`.
local function risk_in(model, state, can_arrive, is_marked)
    local greatest = 0
    for choice = 0, model:choice_count(state) - 1 do
        local chance, is_plain = 0, true
        for _, successor in ipairs(model:successors(state, choice)) do
            local is_lost = not can_arrive[successor.state]
            chance = chance + (is_lost and successor.probability or 0)
            is_plain = is_plain and is_lost and is_marked(successor.state)
        end
        greatest = is_plain and greatest or math.max(greatest, chance)
    end
    return greatest
end

local function borders_on_loss(team, state)
    for _, successor in ipairs(team.after[state]) do
        if not team.can_arrive[successor] then
            return team.can_arrive[state] and not team.is_target[state]
        end
    end
    return false
end

local function add_losses(found, model, team, place_of, avoided)
    local is_dead_end = dead_ends_of(team, place_of, avoided)
    local function is_marked(state)
        return avoided[state] or is_dead_end[place_of[state]]
    end
    for state in pairs(team.is_reached) do
        local place = place_of[state]
        local risk = borders_on_loss(team, state)
            and risk_in(model, state, team.can_arrive, is_marked)
        if risk and risk > (found.risk[place] or 0) then
            found.risk[place] = risk
        end
        found.is_dead_end[place] = found.is_dead_end[place] or is_dead_end[place] or nil
    end
end

--- How much the state's best move delays an agent that it does not lose: with a reward the time that
--- it is expected to take without leaving the place, and otherwise the chance that it does not leave.
local function delay_in(model, reward, state, place_of, can_arrive)
    local least = math.huge
    for choice = 0, model:choice_count(state) - 1 do
        local delay, leads_on = 0, false
        for _, branch in ipairs(model:branches(state, choice, reward)) do
            if can_arrive[branch.state] then
                leads_on = leads_on or branch.state ~= state
                delay = delay + (place_of[branch.state] == place_of[state]
                    and branch.probability * branch.duration or 0)
            end
        end
        least = leads_on and math.min(least, delay) or least
    end
    return least < math.huge and least or 0
end

--- For the agents of these routes. Nothing is found if the model is too large to have places.
---@param instance mssp.Instance
---@param routes mssp.DrawnRoute[]
---@param geography mssp.Geography
---@return mssp.Hazards
function hazards.of(instance, routes, geography)
    local model <close> = instance:model()
    local found, place_of = { delay = {}, risk = {}, is_dead_end = {} }, geography.place_of
    local avoided, reward, can_arrive = question.avoided_set(instance), instance:reward(), {}
    if not geography.places[1] then
        return found
    end
    local after, before = neighbours_in(model, avoided)
    for _, team in pairs(teams_of(instance, routes, after, before)) do
        add_losses(found, model, team, place_of, avoided)
        for state in pairs(team.can_arrive) do
            can_arrive[state] = true
        end
    end
    for state, place in pairs(place_of) do
        local may_stay = false
        for _, successor in ipairs(can_arrive[state] and after[state] or {}) do
            may_stay = may_stay or place_of[successor] == place
        end
        found.delay[place] = math.max(found.delay[place] or 0,
            may_stay and delay_in(model, reward, state, place_of, can_arrive) or 0)
    end
    return found
end

return hazards
