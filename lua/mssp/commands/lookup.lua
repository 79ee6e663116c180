local common = require "mssp.cli.common"
local flags = require "mssp.cli.flags"
local saved = require "mssp.cli.saved"
local subject = require "mssp.cli.subject"
local text = require "mssp.text"

---@type mssp.Command
local lookup = { summary = "Say what each agent of a saved strategy does in a configuration." }

function lookup.configure(parser)
    parser:usage("Usage: mssp lookup MODEL STRATEGY STATE... [--step N] [--memory M]")
    subject.add_model(parser)
    parser:argument("strategy", "A file from `mssp solve --output`, or a stored run.")
    parser:argument("state", "Each agent's state: a label, a number or an expression."):args("+")
    parser:option("--step", "The steps taken so far, for agents with a clock (default: 0).")
        :argname("N"):convert(common.number("--step"))
    parser:option("--memory", "The memory state of agents that have one (default: 0).")
        :argname("M"):convert(common.number("--memory"))
    subject.add_exact(parser)
    flags.add_store(parser)
end

local function configuration(model, strategy, names)
    if #names ~= strategy:agents() then
        error(("the strategy is for %s, so give one state for each, not %d"):format(
            text.count(strategy:agents(), "agent"), #names), 0)
    end
    local states = {}
    for agent, name in ipairs(names) do
        local found = common.need(model:select(name))
        if #found ~= 1 then
            error(("'%s' must name one state, but names %d"):format(name, #found), 0)
        end
        states[agent] = found[1]
    end
    return states
end

local function describe_moves(model, agent)
    local parts = {}
    for i, move in ipairs(agent.moves) do
        parts[i] = model:describe_choice(agent.state, move.choice)
            .. (agent.has_memory and (" into memory state %d"):format(move.memory) or "")
            .. (move.probability < 1 and (" [%s]"):format(text.percent(move.probability)) or "")
    end
    return table.concat(parts, ", ")
end

local function report(model, strategy, answer)
    local lines = {}
    for i, agent in ipairs(answer.agents) do
        lines[i] = ("Agent %d in %s: %s"):format(i, model:describe(agent.state),
            describe_moves(model, agent))
    end
    if strategy:is_coordinated() and not answer.in_table then
        lines[#lines + 1] = "The table lacks this configuration, so from here on each agent "
            .. "follows its own rule."
    end
    return table.concat(lines, "\n")
end

function lookup.run(args)
    local model = subject.model(args)
    local strategy = saved.strategy(args, args.strategy, model)
    local states = configuration(model, strategy, args.state)
    local choices = strategy:lookup(states)
    local answer = { in_table = choices ~= nil, agents = {} }
    for agent, state in ipairs(states) do
        local moves = choices and { { choice = choices[agent], memory = 0, probability = 1.0 } }
            or common.checked(strategy.moves, strategy, agent, state, args.step, args.memory)
        for _, move in ipairs(moves) do
            move.action = model:action(state, move.choice)
        end
        answer.agents[agent] =
            { state = state, moves = moves, has_memory = strategy:plan(agent).memory > 1 }
    end
    return answer, function()
        return report(model, strategy, answer)
    end
end

return lookup
