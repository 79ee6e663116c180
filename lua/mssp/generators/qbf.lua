local generator = require "mssp.cli.generator"
local mssp = require "mssp"

---@type mssp.Command
local qbf = { summary = "Theorem 2: coordinated agents that decide a quantified formula." }

function qbf.configure(parser)
    parser:argument("formula", "A QDIMACS file with up to three literals in a clause.")
    parser:flag("--exactly-one", "A clause holds if exactly one of its three variables is true.")
    generator.add_model_flags(parser)
end

function qbf.run(args)
    return generator.write_gadget(args, "coorhit", mssp.generate.qbf,
        { exactly_one = args.exactly_one })
end

return qbf
