"""The check: the engines are run and compared, and each judgement has its say."""
