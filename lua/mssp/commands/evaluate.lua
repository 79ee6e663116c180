local common = require "mssp.cli.common"
local flags = require "mssp.cli.flags"
local mssp = require "mssp"
local progress = require "mssp.cli.progress"
local recorded = require "mssp.cli.recorded"
local subject = require "mssp.cli.subject"
local summary = require "mssp.cli.summary"
local text = require "mssp.text"
local wording = require "mssp.wording"

---@type mssp.Command
local evaluate = { summary = "Compute the value of a saved strategy." }

function evaluate.configure(parser)
    parser:usage("Usage: mssp evaluate MODEL STRATEGY [OPTIONS]")
    subject.add_instance(parser)
    parser:argument("strategy", "A file from `mssp solve --output`, or a stored run.")
    recorded.add_flags(parser)
    flags.add_options(parser,
        { exact = true, time_limit = true, memory_limit = true, threads = true, seed = true })
    parser:option("--runs", "Also simulate this many runs."):argname("N")
        :convert(common.number("--runs"))
    flags.add_store(parser)
end

local function report(args, instance, strategy, answer)
    local lines = { summary.heading(args.model, answer), summary.value(answer) }
    local sample = answer.simulation
    if sample and answer.question == "deadline" then
        lines[#lines + 1] = ("Share of %s in which %s: %s, with a standard error of %s"):format(
            text.count(sample.runs, "simulated run"), wording.too_few(answer, "does"),
            text.number(sample.mean), text.number(sample.standard_error, 2))
    elseif sample then
        lines[#lines + 1] = ("Mean of %s%s: %s, with a standard error of %s%s"):format(
            answer.cvar and ("the worst %s of "):format(wording.chance(answer.cvar)) or "",
            text.count(sample.runs, "simulated run"), text.number(sample.mean),
            text.number(sample.standard_error, 2),
            sample.cut_off > 0 and ("; %d were cut off"):format(sample.cut_off) or "")
    end
    summary.fit(lines)
    lines[#lines + 1] = "\n" .. mssp.explain(instance, strategy)
    return summary.finish(lines, answer.notes)
end

function evaluate.run(args)
    local options = flags.options(args)
    local instance, strategy, notes = recorded.with_strategy(args, args.strategy)
    local answer = common.need(progress.during(options, mssp.evaluate, instance, strategy, options))
    answer.notes = notes
    if args.runs and not answer.interrupted then
        local simulation =
            { runs = args.runs, seed = tonumber(args.seed), time_limit = options.time_limit }
        answer.simulation = common.need(progress.during(simulation, common.checked, mssp.simulate,
            instance, strategy, simulation))
        notes[#notes + 1] = answer.simulation.runs < args.runs
            and ("The simulation was stopped after %d of its %d runs."):format(
                answer.simulation.runs, args.runs) or nil
    end
    return summary.add_instance(answer, instance), function()
        return report(args, instance, strategy, answer)
    end
end

return evaluate
