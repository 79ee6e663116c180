local common = require "mssp.cli.common"
local flags = require "mssp.cli.flags"
local mssp = require "mssp"
local progress = require "mssp.cli.progress"
local summary = require "mssp.cli.summary"
local text = require "mssp.text"

---@type mssp.Command
local evaluate = { summary = "Compute the expected steps of a saved strategy." }

function evaluate.configure(parser)
    parser:usage("Usage: mssp evaluate MODEL STRATEGY [OPTIONS]")
    flags.add_instance(parser)
    parser:argument("strategy", "A file from `mssp solve --output`.")
    flags.add_options(parser,
        { exact = true, time_limit = true, memory_limit = true, threads = true, seed = true })
    parser:option("--runs", "Also simulate this many runs."):argname("N")
        :convert(common.number("--runs"))
end

--- The strategy knows how many agents it is for, so --agents need not be repeated. Its instance's
--- hash tells whether it was made with that flag or for the agents that the labels define.
local function instance_for(model, strategy, made_for, spec)
    local labelled = next(spec) == nil and flags.instance(model, spec)
    spec.agents = spec.agents or strategy:agents()
    local alike, message = flags.instance(model, spec)
    if labelled and labelled:agents() == spec.agents
        and not (alike and alike:hash() == made_for) then
        return labelled
    end
    return alike, message
end

local function compute(instance, strategy, options)
    local line <close> = progress.line()
    options.progress = line.callback
    return mssp.evaluate(instance, strategy, options)
end

local function report(args, instance, strategy, answer)
    local lines = { summary.heading(args.model, answer), summary.value(answer) }
    local sample = answer.simulation
    if sample then
        lines[#lines + 1] = ("Mean of %s: %s, with a standard error of %s%s"):format(
            text.count(sample.runs, "simulated run"), text.number(sample.mean),
            text.number(sample.standard_error, 2),
            sample.cut_off > 0 and ("; %d were cut off"):format(sample.cut_off) or "")
    end
    lines[#lines + 1] = "\n" .. mssp.explain(instance, strategy)
    return summary.finish(lines, answer.notes)
end

function evaluate.run(args)
    local spec, options = flags.agents(args), flags.options(args)
    local model = common.need(mssp.load(args.model, { labels = args.labels }))
    local strategy, made_for = common.need(mssp.load_strategy(args.strategy, model))
    local instance = common.need(instance_for(model, strategy, made_for, spec))
    local answer = common.need(compute(instance, strategy, options))
    if made_for and made_for ~= instance:hash() then
        answer.notes = { "The strategy was made for other starts or targets than these." }
    end
    if args.runs and not answer.interrupted then
        answer.simulation = common.need(common.checked(mssp.simulate, instance, strategy,
            { runs = args.runs, seed = tonumber(args.seed) }))
    end
    return summary.add_instance(answer, instance), function()
        return report(args, instance, strategy, answer)
    end
end

return evaluate
