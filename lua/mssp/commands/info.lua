local clock = require "mssp.cli.clock"
local flags = require "mssp.cli.flags"
local subject = require "mssp.cli.subject"
local summary = require "mssp.cli.summary"
local text = require "mssp.text"

---@type mssp.Command
local info = { summary = "Describe a model: what there is to give --from, --to and --reward." }

local LISTED, LISTED_IN_JSON = 4, 100

function info.configure(parser)
    parser:usage("Usage: mssp info MODEL [OPTIONS]")
    subject.add_model(parser)
    subject.add_exact(parser)
    flags.add_store(parser)
end

local function set_of(states)
    local listed = table.move(states, 1, math.min(#states, LISTED_IN_JSON), 1, {})
    return { count = #states, states = listed }
end

local function describe_set(model, set)
    return set.count == 0 and "none" or ("%s: %s"):format(text.count(set.count, "state"),
        model:describe_states(set.states, LISTED))
end

local function section(lines, title, rows)
    lines[#lines + 1] = ("\n%s:%s"):format(title, #rows == 0 and " none" or "")
    lines[#lines + 1] = #rows > 0 and text.columns(rows) or nil
end

local function report(args, model, answer)
    local lines = { summary.heading(args.model, answer) .. "Hash: " .. answer.hash .. "\n",
        "Initial: " .. describe_set(model, answer.initial),
        "Deadlocks, which only loop: " .. describe_set(model, answer.deadlocks) }
    local labels, variables, rewards = {}, {}, {}
    for i, label in ipairs(answer.labels) do
        labels[i] = { "", label.name, describe_set(model, label) }
    end
    for i, variable in ipairs(answer.variables) do
        variables[i] = { "", variable.name, variable.type == "boolean" and "Boolean"
            or ("%d to %d"):format(variable.min, variable.max) }
    end
    for i, reward in ipairs(answer.rewards) do
        rewards[i] = { "", tostring(i), reward.name == "" and "(unnamed)" or reward.name,
            ("%s to %s"):format(text.number(reward.min), text.number(reward.max)) }
    end
    section(lines, "Labels", labels)
    section(lines, "Variables", variables)
    section(lines, "Rewards", rewards)
    return summary.finish(lines, answer.notes)
end

local function rewards_of(model)
    local rewards = {}
    for number, name in ipairs(model:rewards()) do
        local min, max = model:duration_range(number)
        rewards[number] = { number = number, name = name, min = min, max = max }
    end
    return rewards
end

function info.run(args)
    local model = subject.model(args)
    local answer = summary.add_model({ hash = model:hash(), labels = {}, initial = set_of {},
        variables = model:ranges(), deadlocks = set_of(model:deadlocks()),
        rewards = rewards_of(model), notes = { clock.offer(model) } }, model)
    for i, name in ipairs(model:labels()) do
        answer.labels[i] = set_of(model:labelled(name))
        answer.labels[i].name = name
        answer.initial = name == "init" and set_of(model:labelled(name)) or answer.initial
    end
    return answer, function()
        return report(args, model, answer)
    end
end

return info
