--- Each module under mssp.generators is a subcommand of this one.
local common = require "mssp.cli.common"

return common.group("Write one of the paper's models, or a random formula.", "mssp.generators")
