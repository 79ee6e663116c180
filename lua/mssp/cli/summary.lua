--- The parts of an answer that several commands share.
local question = require "mssp.question"
local runs = require("mssp.instance").runs
local text = require "mssp.text"
local wording = require "mssp.wording"

local summary = {}

local NO_TARGET = "No state is a target of agent "
local MOST_WITHOUT_TARGET = 3

--- How the note begins that a strategy is valued for other agents than its own.
summary.OTHER_AGENTS = "The strategy was made for other starts or targets"

local function is_about_other_agents(note)
    return note:sub(1, #summary.OTHER_AGENTS) == summary.OTHER_AGENTS
end

local function is_about_no_target(note)
    return note:sub(1, #NO_TARGET) == NO_TARGET
end

--- Adds the model's sizes to `answer`, and puts what is odd about it before the notes.
---@param answer table
---@param model mssp.Model
---@return table answer
function summary.add_model(answer, model)
    answer.states, answer.choices = model:states(), model:choices()
    answer.transitions = model:transitions()
    local notes, own = model:notes(), answer.notes or {}
    answer.notes = table.move(own, 1, #own, #notes + 1, notes)
    return answer
end

--- A note for each team that has no targets, followed by `notes`.
---@param instance mssp.Instance
---@param notes? string[]
---@return string[]
function summary.on_targets(instance, notes)
    local all, teams = {}, 0
    for agent in runs(instance) do
        if instance:team(agent) > teams then
            teams = teams + 1
            all[#all + 1] = #instance:targets(agent) == 0 and NO_TARGET .. agent .. "." or nil
        end
    end
    return table.move(notes or {}, 1, #(notes or {}), #all + 1, all)
end

--- As `add_model`, for an instance, with its hash.
---@param answer table
---@param instance mssp.Instance
---@return table answer
function summary.add_instance(answer, instance)
    local model <close> = instance:model()
    answer.instance, answer.agents = instance:hash(), instance:agents()
    answer.tick = instance:tick()
    question.label(answer, instance)
    summary.add_model(answer, model)
    answer.notes = summary.on_targets(instance, answer.notes)
    return answer
end

local function empty_targets(answer)
    local lines = {}
    local function collect(notes, place)
        for _, note in ipairs(notes or {}) do
            if is_about_no_target(note) and #lines < MOST_WITHOUT_TARGET then
                lines[#lines + 1] = text.wrap(note:sub(1, -2) .. place .. ".", "")
            end
        end
    end
    collect(answer.notes, "")
    local several = answer.results or answer.instances
    local has_several = not lines[1] and type(several) == "table" -- `store` counts them
    for i, result in ipairs(has_several and several or {}) do
        collect(result.notes, result.property and " in property " .. result.property.number
            or (answer.results and " in result " or " in instance ") .. i)
    end
    return lines[1] and table.concat(lines, "\n") .. "\n" .. text.wrap("Check what names the "
        .. "targets: `mssp info MODEL` lists the labels and the ranges of the variables.", "")
end

--- What a report must open with, since it explains all the rest: that some agent has no targets,
--- or that the agents are not the strategy's.
---@param answer table A command's, which may have several `results`.
---@return string?
function summary.opening(answer)
    local lines = { empty_targets(answer) }
    for _, note in ipairs(answer.notes or {}) do
        if is_about_other_agents(note) then
            lines[#lines + 1] = text.wrap("Warning: " .. note, "")
        end
    end
    return lines[1] and table.concat(lines, "\n")
end

---@param path string
---@param answer table
---@return string
function summary.heading(path, answer)
    return ("%s: %s, %s, %s%s\n"):format(path, text.count(answer.states, "state"),
        text.count(answer.choices, "choice"), text.count(answer.transitions, "transition"),
        answer.agents and "; " .. text.count(answer.agents, "agent") or "")
end

--- `value` itself, as closely as it is known.
local function minimised(answer)
    local value, lower = text.number(answer.value), text.number(answer.value_lower)
    if answer.exact then
        value = ("%s (exactly %s)"):format(value, answer.exact)
    elseif lower ~= value and answer.value == math.huge then
        value = "at least " .. lower
    elseif lower ~= value and answer.value - answer.value_lower > 1e-7 * answer.value then
        value = ("between %s and %s"):format(lower, value)
    end
    return value
end

---@param answer mssp.Asked|{value: number, value_lower: number, exact: string?, chance: number?}
---@return string
function summary.value(answer)
    local asked, value = wording.question(answer), minimised(answer)
    asked = asked:gsub("^.", { c = "C", e = "E", t = "T" }) -- string.upper follows the locale
    if answer.question == "deadline" then
        return ("%s: %s%s\nChance that %s: %s"):format(asked,
            value:find("^between") and "at least " or "", wording.figure(answer),
            wording.too_few(answer, "does"), value)
    elseif (answer.value_at_risk or math.huge) < math.huge then
        value = ("%s\nThose runs take %s or more (the value at risk)"):format(value,
            wording.time(answer.value_at_risk, answer.reward))
    elseif answer.question == "confidence" and answer.value_lower < math.huge then
        value = value == "1" and wording.time(1, answer.reward)
            or ("%s %s"):format(value, text.unit(answer.reward))
    end
    return ("%s: %s"):format(asked, value)
end

--- Wraps the lines so far on a terminal. In a pipe each stays whole, for those who search by line.
---@param lines string[]
function summary.fit(lines)
    for i, line in ipairs(text.width() ~= text.DEFAULT_WIDTH and lines or {}) do
        lines[i] = line:gsub("[^\n]+", function(sentence)
            return text.wrap(sentence, "", "  ")
        end)
    end
end

--- Appends the notes to `lines`, and joins them. Those of `summary.opening` are said earlier.
---@param lines string[]
---@param notes string[]
---@return string
function summary.finish(lines, notes)
    local gap = "\n"
    for _, note in ipairs(notes) do
        if not (is_about_no_target(note) or is_about_other_agents(note)) then
            lines[#lines + 1], gap = gap .. text.wrap("Note: " .. note, ""), ""
        end
    end
    return table.concat(lines, "\n")
end

return summary
