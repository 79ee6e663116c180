local generator = require "mssp.cli.generator"
local mssp = require "mssp"

---@type mssp.Command
local sat = { summary = "Theorem 6: two autonomous agents that decide an exactly-one formula." }

function sat.configure(parser)
    parser:argument("formula",
        "A DIMACS file: three variables in each clause, each in three clauses, none negated.")
    generator.add_model_flags(parser)
end

function sat.run(args)
    return generator.write_gadget(args, "exhaustive", mssp.generate.sat)
end

return sat
