--- Says what follows if a gamble on a route fails. Gambles with like sequels share a sentence.
local phrases = require "mssp.explain.legs"
local text = require "mssp.text"

local failures = {}

local MAX_OUTCOMES, MAX_REACTIONS = 2, 2
local FIRST_RUNS, LAST_RUNS = 2, 1

local function append(pieces, more)
    return table.move(more, 1, #more, #pieces + 1, pieces)
end

local function is_retry(legs, leg, sequel)
    local rejoined = legs[sequel.rejoins]
    return rejoined and rejoined.state == leg.state and rejoined.choice == leg.choice
end

--- Whether the sequel ends where the success would have led.
local function catches_up(leg, other)
    local sequel = other.sequel
    return (sequel.ending == "rejoins" or sequel.ending == "target")
        and (sequel[#sequel] or other).successor == leg.successor
end

--- What two gambles must share to be called alike: where each outcome leaves the agent, the actions
--- that follow, and how that ends.
local function kind_of(model, legs, leg)
    local parts = {}
    for i = 1, math.min(#leg.others, MAX_OUTCOMES) do
        local other = leg.others[i]
        if not other.sequel then
            return nil
        end
        parts[#parts + 1] = other.successor == leg.state and "stays"
            or other.successor == leg.successor and "is delayed" or "moves"
        for _, later in ipairs(other.sequel) do
            local action = model:action(later.state, later.choice)
            parts[#parts + 1] = action ~= parts[#parts] and action or nil
        end
        parts[#parts + 1] = is_retry(legs, leg, other.sequel) and "retries"
            or catches_up(leg, other) and "catches up" or other.sequel.ending
        parts[#parts + 1] = #(other.reactions or {})
    end
    return table.concat(parts, "\0")
end

--- The first gamble of each kind with the `count` of its like, and the number of all gambles.
local function kinds_on(model, legs)
    local kinds, by_key, gambles = {}, {}, 0
    for number, leg in ipairs(legs) do
        local key = leg.others and kind_of(model, legs, leg)
        gambles = gambles + (leg.others and 1 or 0)
        if key then
            by_key[key] = by_key[key] or { number = number, count = 0 }
            by_key[key].count = by_key[key].count + 1
            kinds[#kinds + 1] = by_key[key].count == 1 and by_key[key] or nil
        end
    end
    return kinds, gambles
end

local function describe_landing(model, timing, leg, other)
    local lasts = other.duration ~= leg.duration and timing:amount(other.duration)
    if other.successor == leg.successor then
        return ("it takes %s, not %s,"):format(lasts, text.number(leg.duration))
    end
    return (other.successor == leg.state and "stay"
        or "end up in " .. model:describe(other.successor, leg.state))
        .. (lasts and (" after %s,"):format(lasts) or ",")
end

local function describe_end(timing, legs, number, other)
    local sequel = other.sequel
    if is_retry(legs, legs[number], sequel) then
        return "and try again."
    elseif sequel.ending == "rejoins" then
        return catches_up(legs[number], other) and "and go on along the route."
            or "and follow the route from there."
    elseif sequel.ending == "target" then
        return phrases.arrival(timing,
            phrases.time(legs, number - 1) + (other.duration or 1) + phrases.time(sequel)) .. "."
    end
    return #sequel == 0 and timing.avoided[other.successor] and "which is to be avoided."
        or phrases.ending(sequel.ending)
end

local function describe_reactions(model, reactions)
    local pieces = {}
    for i = 1, math.min(#reactions, MAX_REACTIONS) do
        local legs = reactions[i]
        append(pieces, { ("Agent %d then goes"):format(legs.agent),
            ("from %s:"):format(model:describe(legs[1].state)) })
        append(pieces, phrases.pieces(model, legs, FIRST_RUNS, LAST_RUNS))
        pieces[#pieces + 1] = phrases.ending(legs.ending)
    end
    pieces[#pieces + 1] = #reactions > MAX_REACTIONS
        and ("Others react too: %s."):format(text.count(#reactions - MAX_REACTIONS, "agent")) or nil
    return pieces
end

local function describe_outcome(model, timing, legs, number, other)
    local pieces = { describe_landing(model, timing, legs[number], other) }
    append(pieces, phrases.pieces(model, other.sequel, FIRST_RUNS, LAST_RUNS))
    pieces[#pieces + 1] = describe_end(timing, legs, number, other)
    return append(pieces, describe_reactions(model, other.reactions or {}))
end

local function describe_gamble(model, timing, legs, number, agent)
    local leg, fails, unsaid = legs[number], true, 0
    for i, other in ipairs(leg.others) do
        fails = fails and other.is_worse
        unsaid = unsaid + (i > MAX_OUTCOMES and other.probability or 0)
    end
    local pieces = { ("If %s %s%s"):format(model:describe_choice(leg.state, leg.choice),
        fails and "fails" or "ends otherwise", agent and " for agent " .. agent or ""),
        "in " .. model:describe(leg.state) }
    for i = 1, math.min(#leg.others, MAX_OUTCOMES) do
        local chance = ("[%s]:"):format(phrases.chance(leg.others[i].probability))
        pieces[#pieces + 1] = i == 1 and chance or "Or " .. chance
        append(pieces, describe_outcome(model, timing, legs, number, leg.others[i]))
    end
    pieces[#pieces + 1] = unsaid > 0 and ("Or [%s]: %s."):format(phrases.chance(unsaid),
        text.count(#leg.others - MAX_OUTCOMES, "rarer outcome")) or nil
    return pieces
end

--- Paragraphs about the first `most` kinds of gamble, each in pieces for `text.fill`.
---@param model mssp.Model
---@param timing mssp.Timing
---@param legs mssp.Route With its sequels.
---@param most integer
---@param agent? integer Whose route it is, if the sentences must say so.
---@return string[][]
function failures.describe(model, timing, legs, most, agent)
    local kinds, left = kinds_on(model, legs)
    local paragraphs = {}
    for i = 1, math.min(#kinds, most) do
        paragraphs[i] = describe_gamble(model, timing, legs, kinds[i].number, agent)
        left = left - kinds[i].count
        paragraphs[i][#paragraphs[i] + 1] = kinds[i].count > 1
            and ("Likewise at %s."):format(text.count(kinds[i].count - 1, "later gamble")) or nil
    end
    paragraphs[#paragraphs + 1] = left > 0
        and { ("Not shown: what follows %s."):format(text.count(left, "other gamble")) } or nil
    return paragraphs
end

return failures
